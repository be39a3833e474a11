// The swarm over its landscape.
import { clamp, isHub, isWellLinked, short } from "../common/data.js";
import { heardBy, tagLeader, tagViewer } from "../common/informers.js";
import { drawStep } from "./inspector.js";
import { Landscape, tilesAt } from "./landscape.js";
import { magnify } from "./magnifier.js";
import { arrow, el, line, lookOf, mark, nearest } from "../common/paint.js";
import { SwarmPanel } from "./panel.js";
import { drawInnerRulers, drawRulers, ruler } from "./rulers.js";
import { Shot } from "./shot.js";
import { Zoom } from "./zoom.js";

export const MAX_LINKS_DRAWN = 2500;
const TRAIL = 3;
const FLYING_APART = 1; // as in condition.py
const MAX_ASPECT = 1.5; // the tiles cover no more

export class SwarmView extends SwarmPanel {
  constructor(player, index) {
    super(player, index);
    Object.assign(this, { landscape: new Landscape(), miniature: new Landscape() });
    this.zoom = player.zoom ??= new Zoom(() => player.loaded && player.invalidate(), player.listening.signal);
    this.zoom.attach(this.surface.canvas);
    this.back = el("button", { "aria-label": "Reset zoom", title: "Back to the whole view (0)", hidden: true, onclick: () => this.zoom.reset() });
    this.notes.prepend(this.back);
    player.pointable(this, (x, y) => nearest(this.xs, this.ys, x, y, 22));
  }

  load() {
    const { scene, theme } = this.player;
    const lane = scene.lanes[this.index];
    [this.xs, this.ys, this.us, this.vs] = Array.from({ length: 4 }, () => new Float64Array(lane.degree.length));
    this.overview = null;
    const optimum = ["optimum", { shape: "star", color: theme.paper, stroke: theme.ink }];
    this.loadPanel([["best so far", { shape: "circle", stroke: theme.best }], ...(lane.optima.length ? [optimum] : [])]);
  }

  draw() {
    const { player, lane, surface, small } = this;
    const { theme, position, frame, options } = player;
    const context = surface.begin(theme);
    const area = this.layOut(small);
    const shot = new Shot(lane, area, position, options.follow ? 0 : player.scene.wholeBox);
    this.zoom.aim([player.scene.playbackKey, player.scene.title, player.scene.lanes[0].axes, options.follow].join(), area);
    shot.narrow(this.zoom);
    this.findLit();
    const tiles = options.follow ? tilesAt(lane, position) : [[lane.whole, 1]];
    context.save();
    context.beginPath();
    context.rect(area.left, area.top, area.width, area.height);
    context.clip();
    const ground = this.landscape.draw(context, shot, tiles, theme);
    if (lane.flies) this.drawTrails(context, shot);
    this.moment(shot, lane.points, this.xs, this.ys);
    this.drawConnections(context, shot);
    this.drawOptima(context, shot, 9);
    this.pointToOptimum(context, shot, shot.reach < 0.6 && !small ? this.drawOverview(context, shot) : null);
    this.drawParticles(context, shot);
    if (player.step && !this.index) {
      shot.place(lane.points, frame, this.us, this.vs);
      const start = [this.us[player.selected], this.vs[player.selected]];
      drawStep(context, player, start, shot.unit(frame), false);
    }
    tagLeader(context, this, area);
    tagViewer(context, this, area);
    this.magnified = magnify(context, this, shot);
    context.restore();
    (small ? drawInnerRulers : drawRulers)(context, area, (axis, spacing) => ruler(shot, axis, spacing), theme);
    this.explain(ground, shot, small);
  }

  layOut(small) {
    const { surface, margins: [margin, foot] } = this;
    const room = [surface.width - margin - 2, surface.height - foot];
    const [width, height] = room.map((side) => Math.min(side, Math.round(MAX_ASPECT * Math.min(...room))));
    const area = { left: small ? Math.round((surface.width - width) / 2) : margin, top: 1, width, height };
    this.placeNotes(area);
    return area;
  }

  alphaOf(i) {
    return this.bright.size && !this.bright.has(i) ? 0.38 : 1;
  }

  edgeOf(i) {
    const { lane, player: { theme, frame } } = this;
    return isHub(lane, frame, i) ? this.hubEdge : lane.degree.length <= 150 && theme.paper;
  }

  // Pixels of points at the playhead, between two frames.
  moment(shot, points, xs, ys) {
    const { position, frame } = this.player;
    shot.place(points, frame, xs, ys);
    if (position > frame && this.lane.flies) shot.place(points, frame + 1, xs, ys, position - frame);
  }

  drawTrails(context, shot) {
    const { lane, xs, ys, us, vs, player: { theme, position, frame } } = this;
    // Steps across the whole box would bury the swarm under its own trails.
    const wild = lane.condition?.states[frame] === FLYING_APART;
    const length = xs.length > 150 || wild ? 1 : TRAIL;
    this.moment(shot, lane.points, xs, ys);
    context.lineWidth = 1 / this.surface.ratio;
    for (let past = frame; past >= Math.max(0, frame - length); past--) {
      // The oldest stretch shortens as the newest grows.
      const oldest = past === frame - length;
      us.set(xs);
      vs.set(ys);
      shot.place(lane.points, past, xs, ys, oldest ? 1 - (position - frame) : 1);
      context.globalAlpha = clamp(0.55 - (0.5 * (position - past - 0.5)) / length, 0.08, wild ? 0.25 : 0.5);
      for (let i = 0; i < xs.length; i++) {
        if (!shot.shows(us[i], vs[i]) || Math.abs(xs[i]) + Math.abs(ys[i]) > 1e5) continue;
        line(context, us[i], vs[i], xs[i], ys[i], lookOf(theme, lane, frame, i).color, context.lineWidth);
      }
    }
    context.globalAlpha = 1;
  }

  drawConnections(context, shot) {
    const { lane, xs, ys, us, vs, player: { theme, frame, options, lit } } = this;
    const join = (x1, y1, x2, y2, color, width) => {
      if (Math.abs(x1) + Math.abs(y1) + Math.abs(x2) + Math.abs(y2) < 1e6) {
        line(context, x1, y1, x2, y2, color, width);
      }
    };
    context.globalAlpha = lane.edges.length > 600 ? 0.08 : 0.3;
    for (let e = 0; options.links && e < Math.min(lane.edges.length, 2 * MAX_LINKS_DRAWN); e += 2) {
      const [a, b] = [lane.edges[e], lane.edges[e + 1]];
      join(xs[a], ys[a], xs[b], ys[b], theme.ink, 1);
    }
    context.globalAlpha = 0.6;
    if (options.ownBests && this.player.ownBests && lane.words.bests) {
      shot.place(this.player.ownBests, frame, us, vs);
      for (let i = 0; i < us.length; i++) {
        const { shape, color } = lookOf(theme, lane, frame, i);
        if (shot.shows(us[i], vs[i])) mark(context, shape, us[i], vs[i], 3.2, null, color, 1.3);
        if (i === lit) join(xs[i], ys[i], us[i], vs[i], color, 2);
      }
    }
    // Broad and pale, so that a link is not taken for a trail or for one of the step's arrows.
    context.globalAlpha = 0.42;
    const heard = heardBy(lane, frame, lit);
    for (const j of heard) join(xs[lit], ys[lit], xs[j], ys[j], lookOf(theme, lane, frame, lit).color, clamp(8 / heard.length ** 0.35, 1, 8));
    context.globalAlpha = 1;
  }

  drawOptima(context, shot, size) {
    const { lane: { optima }, player: { theme } } = this;
    for (let at = 0; at < optima.length; at += 2) {
      const [x, y] = [shot.pixel(0, optima[at]), shot.pixel(1, optima[at + 1])];
      if (shot.shows(x, y)) mark(context, "star", x, y, size, theme.paper, theme.ink, size / 6);
    }
  }

  pointToOptimum(context, shot, overview) {
    const { lane: { optima }, player: { theme } } = this;
    const [x, y] = [shot.pixel(0, optima[0]), shot.pixel(1, optima[1])];
    const covered = ([a, b]) => overview && a > overview.left - 3 && b < overview.top + overview.height + 3;
    if (optima.length > 2 || !Number.isFinite(x + y) || (shot.shows(x, y) && !covered([x, y]))) return;
    let inset = 3;
    while (covered(shot.atEdge(x, y, inset)) && inset < shot.radius - 30) inset += 2;
    arrow(context, ...shot.atEdge(x, y, inset + 14), ...shot.atEdge(x, y, inset), theme.ink, 1.5);
    mark(context, "star", ...shot.atEdge(x, y, inset + 21), 6, theme.paper, theme.ink, 1.2);
  }

  drawParticles(context, shot) {
    const { lane, xs, ys, player: { theme, frame, lit } } = this;
    const size = Math.min(clamp(shot.radius / 50, 3.6, 7), shot.radius / 26) * (xs.length > 150 ? 0.65 : 1);
    const bright = (i) => Number(this.bright.has(i));
    for (const i of this.bright.size ? [...this.order].sort((a, b) => bright(a) - bright(b)) : this.order) {
      const { shape, color } = lookOf(theme, lane, frame, i);
      context.globalAlpha = this.alphaOf(i);
      if (shot.shows(xs[i], ys[i])) {
        const ringed = this.peers.length && lane.degree[i] === this.player.litDegree;
        const radius = (isWellLinked(lane, frame, i) ? 1.45 * size : size) * (ringed ? 1.3 : 1);
        mark(context, shape, xs[i], ys[i], radius, color, ringed ? theme.ink : this.edgeOf(i), ringed ? 2 : 1);
      } else {
        [xs[i], ys[i]] = shot.atEdge(xs[i], ys[i], 4);
        mark(context, shape, xs[i], ys[i], 2.6, null, color);
      }
    }
    context.globalAlpha = 1;
    if (lit >= 0) mark(context, "circle", xs[lit], ys[lit], 2.5 * size, null, theme.ink, 1.6);
    const [x, y] = [[0], [0]];
    shot.place(lane.best, frame, x, y);
    if (!Number.isFinite(lane.bestValue[frame])) return;
    const place = shot.shows(x[0], y[0]) ? [x[0], y[0]] : shot.atEdge(x[0], y[0], 6);
    mark(context, "circle", ...place, 2.1 * size, null, theme.best, 2.4);
  }

  drawOverview(context, main) {
    const { lane, us, vs, player: { theme, frame } } = this;
    const side = Math.round(clamp(main.radius * 0.42, 52, 130));
    const area = { left: main.area.left + main.area.width - side - 8, top: 9, width: side, height: side };
    const shot = new Shot(lane, area, 0, 1);
    const { ratio } = this.surface;
    if (!this.overview) {
      this.overview = el("canvas", { width: Math.ceil((side + 2) * ratio), height: Math.ceil((side + 2) * ratio) });
      const layer = this.overview.getContext("2d");
      layer.scale(ratio, ratio);
      layer.translate(1 - area.left, 1 - area.top);
      this.miniature.draw(layer, shot, [[lane.whole, 1]], theme, false);
      layer.strokeStyle = theme.shade(0.45);
      layer.strokeRect(area.left - 0.5, area.top - 0.5, side + 1, side + 1);
      this.drawOptima(layer, shot, 4);
    }
    context.drawImage(this.overview, area.left - 1, area.top - 1, side + 2, side + 2);
    shot.place(lane.points, frame, us, vs);
    for (let i = 0; i < us.length; i++) {
      context.fillStyle = lookOf(theme, lane, frame, i).color;
      if (shot.shows(us[i], vs[i])) context.fillRect(us[i] - 1, vs[i] - 1, 2, 2);
    }
    const half = Math.max(5, (main.reach * side) / 2);
    const [x, y] = [0, 1].map((axis) => shot.pixel(axis, main.base[axis] + main.drift[axis]));
    context.strokeStyle = theme.ink;
    context.lineWidth = 1;
    if (shot.shows(x, y)) context.strokeRect(x - half, y - half, 2 * half, 2 * half);
    return area;
  }

  explain(ground, { reach }, small) {
    const { lane, player: { options, scene } } = this;
    const through = options.follow ? "the best point" : "the final best point";
    const sentences = [
      reach < 0.6 && `Zoom ${short(1 / reach, 2)}×.`,
      ground === "flat" && "Flat here, to rounding.",
      ground !== "none" && lane.dimensions > 2 && (small ? "A slice." : `Slice through ${through}.`),
      ground === "gaps" && "Hatched has no finite value.",
      ground !== "flat" && ground !== "none" && scene.lanes.length === 1 && `Blue-grey is ${lane.maximize ? "higher" : "lower"}.`,
    ];
    this.drawWords(sentences, this.condition(small) || this.remark(small));
    this.back.hidden = this.zoom.factor === 1 || (small && this.index < scene.lanes.length - 1);
  }

  remark(briefly) {
    const { lane, xs, ys, player, sigma } = this;
    if (this.magnified) return briefly ? sigma : `Magnified ${this.magnified}: ${sigma}`;
    if (player.frame >= lane.collapsedFrom) {
      return briefly ? "Collapsed, to rounding" : `All ${xs.length} have collapsed here, to rounding: ${sigma}`;
    }
    // Particles out of view are drawn together at its edge.
    const dot = this.zoom.factor === 1 && xs.every((x, i) => Math.abs(x - xs[0]) < 4 && Math.abs(ys[i] - ys[0]) < 4);
    return dot ? `All ${xs.length} are in this dot: ${sigma}` : "";
  }

  describe() {
    this.describeAs(`seen along ${this.lane.axes.filter(Boolean).join(" and ")}`, this.magnified ? ` An inset magnifies it ${this.magnified}.` : "");
  }
}
