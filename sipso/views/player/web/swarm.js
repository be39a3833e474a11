// The swarm over its landscape.
import { clamp, isHub, neighbours, roleCounts, short } from "./data.js";
import { drawStep } from "./inspector.js";
import { Landscape, tilesAt } from "./landscape.js";
import { Surface, arrow, el, legendKey, line, lookOf, mark, nearest, roleLook, setText } from "./paint.js";
import { drawRulers } from "./rulers.js";
import { Shot } from "./shot.js";

export const MAX_LINKS_DRAWN = 2500;
const TRAIL = 3;
const MAX_ASPECT = 1.5; // the tiles cover no more

export class SwarmView {
  constructor(player, index) {
    Object.assign(this, { player, index, landscape: new Landscape(), miniature: new Landscape() });
    this.surface = new Surface("The swarm");
    this.title = el("h2");
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    this.caption = el("p", { class: "caption" });
    this.message = el("p", { class: "message", hidden: true });
    this.surface.box.append(this.message);
    const head = el("div", { class: "head" }, this.title, this.status);
    this.element = el("div", { class: "panel swarm" }, head, this.legend, this.surface.box, this.caption);
    player.pointable(this, (x, y) => nearest(this.xs, this.ys, x, y, 22));
  }

  load() {
    const { scene, theme } = this.player;
    const lane = (this.lane = scene.lanes[this.index]);
    const count = lane.degree.length;
    [this.xs, this.ys, this.us, this.vs] = Array.from({ length: 4 }, () => new Float64Array(count));
    this.order = Array.from(lane.degree.keys()).sort((a, b) => lane.degree[a] - lane.degree[b]);
    this.overview = null;
    this.title.style.borderColor = scene.lanes.length > 1 ? lane.color : "";
    const roles = lane.learns ? theme.operators.map((look) => legendKey(look.name, look))
      : [legendKey("hub", roleLook(theme, true)), legendKey("non-hub", roleLook(theme, false))];
    const optimum = legendKey("optimum", { shape: "star", color: theme.paper, stroke: theme.ink });
    this.legend.replaceChildren(
      ...roles, legendKey("best so far", { shape: "circle", stroke: theme.best }),
      ...(lane.optima.length ? [optimum] : []),
    );
  }

  draw() {
    const { player, lane, surface } = this;
    const { theme, position, frame, options } = player;
    const context = surface.begin(theme);
    const left = Math.round(4.5 * theme.size);
    const [width, height] = [surface.width - left - 2, surface.height - Math.round(2.6 * theme.size)];
    const longest = Math.round(MAX_ASPECT * Math.min(width, height));
    const area = { left, top: 1, width: Math.min(width, longest), height: Math.min(height, longest) };
    const shot = new Shot(lane, area, position, options.follow ? 0 : player.scene.wholeBox);
    const tiles = options.follow ? tilesAt(lane, position) : [[lane.whole, 1]];
    context.save();
    context.beginPath();
    context.rect(area.left, area.top, area.width, area.height);
    context.clip();
    const ground = this.landscape.draw(context, shot, tiles, theme);
    this.drawTrails(context, shot);
    this.moment(shot, lane.points, this.xs, this.ys);
    this.drawConnections(context, shot);
    this.drawOptima(context, shot, 9);
    this.pointToOptimum(context, shot, shot.reach < 0.6 ? this.drawOverview(context, shot) : null);
    this.drawParticles(context, shot);
    if (player.step && !this.index) {
      shot.place(lane.points, frame, this.us, this.vs);
      const start = [this.us[player.selected], this.vs[player.selected]];
      drawStep(context, player, start, shot.unit(frame), false);
    }
    context.restore();
    drawRulers(context, shot, theme);
    this.drawWords(ground, shot.reach);
  }

  // Pixels of points at the playhead, between two frames.
  moment(shot, points, xs, ys) {
    const { position, frame } = this.player;
    shot.place(points, frame, xs, ys);
    if (position > frame) shot.place(points, frame + 1, xs, ys, position - frame);
  }

  drawTrails(context, shot) {
    const { lane, xs, ys, us, vs, player: { theme, position, frame } } = this;
    const length = xs.length > 150 ? 1 : TRAIL;
    this.moment(shot, lane.points, xs, ys);
    context.lineWidth = 1 / this.surface.ratio;
    for (let past = frame; past >= Math.max(0, frame - length); past--) {
      // The oldest stretch shortens as the newest grows.
      const oldest = past === frame - length;
      us.set(xs);
      vs.set(ys);
      shot.place(lane.points, past, xs, ys, oldest ? 1 - (position - frame) : 1);
      context.globalAlpha = clamp(0.55 - (0.5 * (position - past - 0.5)) / length, 0.08, 0.5);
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
    if (options.ownBests && this.player.ownBests) {
      shot.place(this.player.ownBests, frame, us, vs);
      for (let i = 0; i < us.length; i++) {
        const { shape, color } = lookOf(theme, lane, frame, i);
        if (shot.shows(us[i], vs[i])) mark(context, shape, us[i], vs[i], 3.2, null, color, 1.3);
        if (i === lit) join(xs[i], ys[i], us[i], vs[i], color, 2);
      }
    }
    context.globalAlpha = this.player.step ? 0.15 : 0.55;
    for (const j of lit < 0 ? [] : neighbours(lane, lit)) join(xs[lit], ys[lit], xs[j], ys[j], theme.ink, 1.2);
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
    const size = clamp(shot.radius / 50, 3.6, 7) * (xs.length > 150 ? 0.65 : 1);
    const near = lit < 0 ? null : new Set([lit, ...neighbours(lane, lit)]);
    for (const i of this.order) {
      const { shape, color } = lookOf(theme, lane, frame, i);
      const hub = isHub(lane, frame, i);
      context.globalAlpha = near && !near.has(i) ? 0.35 : 1;
      if (shot.shows(xs[i], ys[i])) {
        const edge = hub ? (theme.dark ? theme.paper : "#6b4a00") : xs.length <= 150 && theme.paper;
        mark(context, shape, xs[i], ys[i], hub ? 1.45 * size : size, color, edge);
      } else {
        [xs[i], ys[i]] = shot.atEdge(xs[i], ys[i], 4);
        mark(context, shape, xs[i], ys[i], 2.6, null, color);
      }
    }
    context.globalAlpha = 1;
    if (near) mark(context, "circle", xs[lit], ys[lit], 2.5 * size, null, theme.ink, 1.6);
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
    this.overview ??= this.surface.layer((layer) => {
      this.miniature.draw(layer, shot, [[lane.whole, 1]], theme, false);
      layer.strokeStyle = theme.shade(0.45);
      layer.strokeRect(area.left - 0.5, area.top - 0.5, side + 1, side + 1);
      this.drawOptima(layer, shot, 4);
    });
    const crop = [area.left - 1, area.top - 1, side + 2, side + 2];
    context.drawImage(this.overview, ...crop.map((v) => v * this.surface.ratio), ...crop);
    shot.place(lane.points, frame, us, vs);
    for (let i = 0; i < us.length; i++) {
      context.fillStyle = lookOf(theme, lane, frame, i).color;
      if (shot.shows(us[i], vs[i])) context.fillRect(us[i] - 1, vs[i] - 1, 2, 2);
    }
    const half = Math.max(5, (main.reach * side) / 2);
    const [x, y] = [shot.pixel(0, main.base[0]), shot.pixel(1, main.base[1])];
    context.strokeStyle = theme.ink;
    context.lineWidth = 1;
    if (shot.shows(x, y)) context.strokeRect(x - half, y - half, 2 * half, 2 * half);
    return area;
  }

  drawWords(ground, reach) {
    const { lane, xs, ys, player: { frame, options, scene } } = this;
    setText(this.title, lane.switches.length ? `SIPSO, kc = ${lane.kc[frame]}` : lane.label);
    const reached = lane.goalAt !== null && scene.iterations[frame] >= lane.goalAt;
    const verdict = lane.goalAt === 0 ? "goal too easy: met at the start" : `goal reached at ${lane.goalAt}`;
    const goal = reached && scene.lanes.length < 3 ? ` · ${verdict}` : "";
    setText(this.status, `best ${short(lane.bestValue[frame], scene.lanes.length > 1 ? 4 : 6)}${goal}`);
    const through = options.follow ? "the best point" : "the final best point";
    const sentences = [
      reach < 0.6 && `Zoom ${short(1 / reach, 2)}×.`,
      ground === "flat" && "Flat here, to rounding.",
      lane.dimensions > 2 && `Slice through ${through}.`,
      ground === "gaps" && "Hatched has no finite value.",
      ground !== "flat" && scene.lanes.length === 1 && `Blue-grey is ${lane.maximize ? "higher" : "lower"}.`,
    ];
    setText(this.caption, sentences.filter(Boolean).join(" "));
    const dot = xs.every((x, i) => Math.abs(x - xs[0]) < 4 && Math.abs(ys[i] - ys[0]) < 4);
    const what = frame >= lane.collapsedFrom ? "have collapsed here" : "are in this dot";
    this.message.hidden = !dot;
    if (dot) setText(this.message, `All ${xs.length} ${what}: σ\u00a0=\u00a0${short(lane.diversity[frame], 2)}`);
  }

  describe() {
    const { lane, player: { frame, scene } } = this;
    this.surface.describe(
      `${lane.label} at iteration ${scene.iterations[frame]}, seen along ${lane.axes.join(" and ")}: ` +
      `${lane.learns ? `${lane.degree.length} particles` : roleCounts(lane, frame)}. ` +
      `Best value ${short(lane.bestValue[frame])}, diversity ${short(lane.diversity[frame])}.`,
    );
  }
}
