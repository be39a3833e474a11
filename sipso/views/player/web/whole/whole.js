// Every particle whole: as a line through its coordinates, or as the drawing that it stands for.
import { isHub, nameOf } from "../common/data.js";
import { leaderOf } from "../common/informers.js";
import { lookOf, mark } from "../common/paint.js";
import { SwarmPanel } from "../swarm/panel.js";
import { drawInnerRulers, drawRulers } from "../swarm/rulers.js";
import { Beads, descent } from "./beads.js";
import { DiscEditor, discsNow } from "./discs.js";
import { drawDiscs, drawDots, kindOf } from "./kinds.js";
import { readFrame } from "./lines.js";

/** @import { Kind, Sheet } from "./kinds.js" */
/** @import { Lines, Point } from "./lines.js" */
/** @typedef {{color: string, width: number, pattern?: number[], alpha?: number}} Pen */

const MOST_BOLD = 20; // hubs; more would be one blot, and slow to draw
const MARK_EVERY = 10; // corners of a line
const REACH = 14; // pixels within which a line is pointed at

/** @param {CanvasRenderingContext2D} context @param {Point[]} points @param {Pen} pen */
function stroke(context, points, { color, width, pattern = [], alpha = 1 }) {
  Object.assign(context, { strokeStyle: color, lineWidth: width, globalAlpha: alpha });
  context.setLineDash(pattern);
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
  context.setLineDash([]);
}

/** From a pixel to the straight piece between two others. @param {Point} point @param {Point} from @param {Point} to */
function distance([x, y], [a, b], [c, d]) {
  const share = Math.max(0, Math.min(1, ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2) || 0));
  return Math.hypot(a + share * (c - a) - x, b + share * (d - b) - y);
}

export class WholeView extends SwarmPanel {
  /** @type {Point[][]} the pixels of each line, and then of the best */
  shapes = [];
  values = new Float64Array();
  /** @type {{points: Point[], pen: Pen}[]} */
  guides = [];
  /** @type {DiscEditor | null} */
  editor = null;

  /** @param {any} player @param {number} index */
  constructor(player, index) {
    super(player, index);
    /** @type {Lines} */
    this.lines = player.scene.lanes[index].lines;
    /** @type {Kind} */
    this.kind = kindOf(this.lines);
    this.element.classList.add("whole");
    player.pointable(this, (/** @type {number} */ x, /** @type {number} */ y) => this.find([x, y]));
    /** @type {Beads | null} */
    this.beads = this.lines.drawing?.gravity ? (player.beads ??= new Beads(player)) : null;
    if (this.beads && !index) this.under.append(this.beads.button);
    if (player.scene.discs && !index) {
      this.editor = new DiscEditor(player, this.lines);
      this.surface.box.append(this.editor.handles);
      this.under.append(this.editor.tools);
    }
  }

  load() {
    const { scene, theme } = this.player;
    const { particles, coordinates, optima, drawing } = (this.lines = scene.lanes[this.index].lines);
    const { joined, corners } = (this.kind = kindOf(this.lines));
    this.values = new Float64Array((particles.length + 1) * coordinates);
    /** @type {Pen[]} */
    const pens = [{ color: theme.ink, width: 1.6, pattern: [7, 5] }, { color: theme.shade(0.55), width: 1.6, pattern: [2, 4] }];
    /** @type {[string, Point[]][]} */
    const named = drawing?.guides?.length ? drawing.guides
      : Array.from({ length: optima.length / coordinates }, (_, at) => ["optimum", corners(optima.subarray(at * coordinates, (at + 1) * coordinates))]);
    this.guides = named.map(([label, points], at) => ({ points, pen: pens[label === "optimum" ? 0 : at % pens.length] }));
    /** @param {Point[]} points */
    const seconds = (points) => (drawing?.gravity ? ` ${descent(points, drawing.gravity).times.at(-1)?.toFixed(3)} s` : "");
    const guides = new Map(named.map(([label, points], at) => [label + seconds(points), joined ? this.guides[at].pen : { shape: "star", color: theme.paper, stroke: theme.ink }]));
    /** @type {[string, object][]} */
    const marks = [["best so far", joined ? { color: theme.best, width: 3 } : { shape: "triangle", color: theme.best }], ...guides];
    if (drawing?.dots) marks.push([drawing.dot, { shape: "square", color: theme.shade(0.6) }]);
    this.loadPanel(marks, (hub) => (joined ? { width: hub ? 2 : 1 } : {}));
  }

  /** @param {Point} pixel */
  find(pixel) {
    let [found, within] = [-1, REACH];
    this.lines.particles.forEach((particle, at) => {
      const shape = this.shapes[at] ?? [];
      const gap = Math.min(...shape.map((point, k) => distance(pixel, point, (this.kind.joined && shape[k + 1]) || point)));
      if (gap <= within) [found, within] = [particle, gap];
    });
    return found;
  }

  draw() {
    const { lane, lines, kind, values, surface, small, player } = this;
    const { theme, position, frame, options } = player;
    const context = surface.begin(theme);
    const [left, foot] = this.margins;
    const sheet = kind.sheet({ left, top: 1, width: surface.width - left - 2, height: surface.height - foot }, position, options.follow);
    const { area } = sheet;
    /** @param {Point[]} points @returns {Point[]} */
    const pixels = (points) => points.map(([a, b]) => [sheet.x(a), sheet.y(b)]);
    player.zoom?.aim("no plane", area);
    this.placeNotes(area);
    this.findLit();
    readFrame(lines, frame, values);
    if (position > frame && lane.flies) readFrame(lines, frame + 1, values, position - frame);
    const size = lines.coordinates;
    const corners = Array.from({ length: values.length / size }, (_, at) => kind.corners(values.subarray(at * size, (at + 1) * size)));
    this.shapes = corners.map(pixels);
    const [last, discs] = [lines.particles.length, discsNow(player, lines)];

    context.save();
    context.beginPath();
    context.rect(area.left, area.top, area.width, area.height);
    context.clip();
    drawDiscs(context, sheet, discs, theme);
    if (lines.drawing?.dots) drawDots(context, sheet, lines.drawing.dots, this.shapes[last], theme);
    const together = this.drawParticles(context, sheet);
    context.globalAlpha = 1;
    const weight = small ? 0.7 : Math.max(1, theme.size / 15);
    for (const { points, pen } of this.guides) {
      if (kind.joined) stroke(context, pixels(points), { ...pen, width: weight * pen.width });
      else for (const [x, y] of pixels(points)) mark(context, "star", x, y, 8 * weight, theme.paper, theme.ink, 1.3);
    }
    if (Number.isFinite(lane.bestValue[frame])) {
      if (kind.joined && size > 1) stroke(context, this.shapes[last], { color: theme.best, width: 2.8 * weight });
      else for (const [x, y] of this.shapes[last]) mark(context, "triangle", x, y, 8 * weight, theme.best, theme.paper, 1.2);
    }
    const lit = lines.particles.indexOf(player.lit);
    if (lit >= 0) this.drawLit(context, this.shapes[lit]);
    for (const [x, y] of pixels(lines.drawing?.ends ?? [])) mark(context, "square", x, y, 4 * weight, theme.ink, null);
    /** @type {[Point[], string][]} */
    const tracks = this.guides.map(({ points, pen }) => [points, pen.color]);
    this.beads?.draw(context, sheet, lines.drawing?.gravity ?? 0, [...tracks.reverse(), [corners[last], theme.best]]);
    context.restore();
    (small ? drawInnerRulers : drawRulers)(context, area, sheet.ruler, theme);
    this.editor?.show(sheet, discs);

    const unseen = player.selected >= 0 && !lines.particles.includes(player.selected);
    const merged = small ? "All as one" : `All ${last} lie ${kind.joined ? "on this line" : "on these places"}: ${this.sigma}`;
    this.drawWords([], this.condition(small) || (unseen ? `${nameOf(lane, player.selected)} is not among those drawn` : together ? merged : ""));
  }

  /** Says whether all are hidden under the best. @param {CanvasRenderingContext2D} context @param {Sheet} sheet */
  drawParticles(context, { area }) {
    const { lane, shapes, bright, kind: { joined }, lines: { particles }, player: { theme, frame, litDegree, lit } } = this;
    const best = shapes[particles.length];
    const hubs = particles.filter((i) => isHub(lane, frame, i) && lane.hasRoles).length;
    const [thin, radius] = [1 / Math.min(devicePixelRatio || 1, 2), Math.max(1.7, Math.min(area.width / 170, 4))];
    const leader = leaderOf(lane, frame, lit);
    /** @param {number} i */
    const stands = (i) => i === lit || i === leader || (lit < 0 && lane.degree[i] === litDegree);
    let together = true;
    for (const at of [...particles.keys()].sort((a, b) => Number(stands(particles[a])) - Number(stands(particles[b])))) {
      const [i, shape] = [particles[at], shapes[at]];
      if (shape.every(([x, y], k) => Math.abs(x - best[k][0]) + Math.abs(y - best[k][1]) < 1)) continue;
      together = false;
      const hub = lane.hasRoles && isHub(lane, frame, i);
      const { color, shape: symbol } = lookOf(theme, lane, frame, i);
      const alpha = stands(i) ? 1 : bright.size && !(lit >= 0 && bright.has(i)) ? 0.13 : hub ? 0.9 : 0.5;
      if (joined) stroke(context, shape, { color, alpha, width: stands(i) ? 2.2 : hub && hubs <= MOST_BOLD && !this.small ? 1.8 : thin });
      context.globalAlpha = Math.min(1, 1.4 * alpha);
      // Each line has its role's mark now and then, at corners of its own.
      const every = joined ? Math.min(MARK_EVERY * (hub ? 1 : 3), shape.length) : 1;
      for (let k = (7 * i) % every; k < shape.length; k += every) {
        mark(context, symbol, ...shape[k], radius * (hub ? 1.1 : 0.75) * (stands(i) ? 1.4 : 1), color, hub ? this.hubEdge : stands(i) && theme.paper);
      }
    }
    return together;
  }

  /** @param {CanvasRenderingContext2D} context @param {Point[]} shape */
  drawLit(context, shape) {
    const { lane, player: { theme, frame, lit } } = this;
    const { color, shape: symbol } = lookOf(theme, lane, frame, lit);
    if (this.kind.joined) for (const pen of [{ color: theme.ink, width: 4.4 }, { color, width: 2.4 }]) stroke(context, shape, pen);
    for (const [x, y] of shape) mark(context, symbol, x, y, this.kind.joined ? 3.2 : 6, color, theme.ink, 1.2);
  }

  describe() {
    const { drawing, coordinates } = this.lines;
    this.describeAs(drawing ? `each drawn as a ${drawing.noun}` : `each a line through ${coordinates} coordinates`, "");
  }
}
