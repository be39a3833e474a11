// The swarm over its landscape.
import { clamp, isHub, isWellLinked, neighbours, roleCounts, roleName, short } from "../common/data.js";
import { drawStep } from "./inspector.js";
import { Landscape, tilesAt } from "./landscape.js";
import { magnify } from "./magnifier.js";
import { Surface, arrow, el, legendKey, line, lookOf, mark, nearest, roleLook, setText } from "../common/paint.js";
import { drawInnerRulers, drawRulers } from "./rulers.js";
import { Shot } from "./shot.js";
import { Zoom } from "./zoom.js";

export const MAX_LINKS_DRAWN = 2500;
const TRAIL = 3;
const FLYING_APART = 1; // as in condition.py
const MAX_ASPECT = 1.5; // the tiles cover no more
const LEAST_WITH_MARGINS = 225; // pixels

export class SwarmView {
  constructor(player, index) {
    Object.assign(this, { player, index, landscape: new Landscape(), miniature: new Landscape() });
    this.surface = new Surface("The swarm");
    this.title = el("h2");
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    this.caption = el("p", { class: "caption" });
    this.message = el("p", { class: "message", hidden: true });
    this.finish = el("p", { class: "finish", hidden: true });
    this.zoom = player.zoom ??= new Zoom(() => player.loaded && player.invalidate(), player.listening.signal);
    this.zoom.attach(this.surface.canvas);
    this.back = el("button", { "aria-label": "Reset zoom", title: "Back to the whole view (0)", hidden: true, onclick: () => this.zoom.reset() });
    this.notes = el("div", { class: "notes" }, this.back, this.message, this.finish);
    this.surface.box.append(this.notes);
    const head = el("div", { class: "head" }, this.title, this.status);
    this.element = el("div", { class: "panel swarm" }, head, this.legend, this.surface.box, this.caption);
    player.pointable(this, (x, y) => nearest(this.xs, this.ys, x, y, 22));
  }

  load() {
    const { scene, theme } = this.player;
    const lane = (this.lane = scene.lanes[this.index]);
    const count = lane.degree.length;
    [this.xs, this.ys, this.us, this.vs] = Array.from({ length: 4 }, () => new Float64Array(count));
    const standing = lane.standing ?? lane.degree;
    this.order = Array.from(lane.degree.keys()).sort((a, b) => standing[a] - standing[b]);
    this.overview = null;
    this.title.style.borderColor = scene.lanes.length > 1 ? lane.color : "";
    // Side by side, the lanes use the same words.
    const speaker = scene.lanes.find((one) => one.standing) ?? lane;
    const occurring = [true, false].filter((hub) => scene.lanes.some((one) => one.hasRoles && (one.kcRange || isHub(one, 0, 0) === hub)));
    const keys = [theme.signature, lane.algorithm, occurring, Boolean(speaker.standing), lane.optima.length > 0].join();
    if (keys === this.keys) return;
    this.keys = keys;
    const roles = lane.learns ? theme.operators.map((look) => legendKey(look.name, look))
      : lane.hasRoles ? occurring.map((hub) => legendKey(roleName(speaker, hub), roleLook(theme, hub)))
      : [legendKey(lane.flies ? "particle" : lane.algorithm === "de" ? "trial point" : "random point", lookOf(theme, lane, 0, 0))];
    if (speaker.standing && scene.lanes.length === 1) roles.push(el("span", {}, "large: k > kc"));
    const optimum = legendKey("optimum", { shape: "star", color: theme.paper, stroke: theme.ink });
    const marks = [legendKey("best so far", { shape: "circle", stroke: theme.best }), ...(lane.optima.length ? [optimum] : [])];
    // The longer names leave a narrow lane room for one more key, so the lanes share the rest out.
    const crowded = speaker.standing && scene.lanes.length > 2;
    this.legend.replaceChildren(...roles, ...(crowded ? marks.slice(this.index, this.index + 1) : marks));
  }

  draw() {
    const { player, lane, surface } = this;
    const { theme, position, frame, options } = player;
    const context = surface.begin(theme);
    const small = Math.min(surface.width, surface.height) < LEAST_WITH_MARGINS;
    const area = this.layOut(small);
    const shot = new Shot(lane, area, position, options.follow ? 0 : player.scene.wholeBox);
    this.zoom.aim([player.scene.act, player.scene.title, player.scene.lanes[0].axes, options.follow].join(), area);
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
    this.magnified = magnify(context, this, shot);
    context.restore();
    (small ? drawInnerRulers : drawRulers)(context, shot, theme);
    this.drawWords(ground, shot, small);
  }

  layOut(small) {
    const { surface, player: { theme } } = this;
    const [margin, foot] = small ? [0, 1] : [Math.round(4.5 * theme.size), Math.round(2.6 * theme.size)];
    const room = [surface.width - margin - 2, surface.height - foot];
    const [width, height] = room.map((side) => Math.min(side, Math.round(MAX_ASPECT * Math.min(...room))));
    const left = small ? Math.round((surface.width - width) / 2) : margin;
    const inset = `auto ${surface.width - left - width + 4}px ${surface.height - height + (small ? 16 : 6)}px ${left + 4}px`;
    if (inset !== this.inset) this.notes.style.inset = this.inset = inset;
    return { left, top: 1, width, height };
  }

  // Who stands out: the particle pointed at with its neighbours, and those of the degree pointed at.
  findLit() {
    const { lane, player: { lit, litDegree } } = this;
    this.peers = litDegree < 0 || !lane.hasRoles ? [] : this.order.filter((i) => lane.degree[i] === litDegree);
    this.bright = new Set([...this.peers, ...(lit < 0 ? [] : [lit, ...neighbours(lane, lit)])]);
  }

  alphaOf(i) {
    return this.bright.size && !this.bright.has(i) ? 0.38 : 1;
  }

  edgeOf(i) {
    const { lane, player: { theme, frame } } = this;
    return isHub(lane, frame, i) ? (theme.dark ? theme.paper : "#6b4a00") : lane.degree.length <= 150 && theme.paper;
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
    if (options.ownBests && this.player.ownBests && lane.algorithm !== "random-search") {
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

  drawWords(ground, { reach }, small) {
    const { lane, player: { frame, options, scene } } = this;
    setText(this.title, lane.switches.length ? `SIPSO, kc = ${lane.kc[frame]}` : lane.label);
    const reached = lane.goalAt !== null && scene.iterations[frame] >= lane.goalAt;
    const verdict = lane.goalAt === 0 ? "goal too easy: met at the start" : `goal reached at ${lane.goalAt}`;
    const goal = reached && scene.lanes.length < 3 && this.surface.width > 250 ? ` · ${verdict}` : "";
    setText(this.status, `best ${short(lane.bestValue[frame], scene.lanes.length > 1 ? 4 : 6)}${goal}`);
    this.finish.hidden = !reached || !lane.goalAt || scene.lanes.length < 3;
    const place = scene.lanes.filter(({ goalAt }) => goalAt !== null && goalAt < lane.goalAt).length;
    const when = this.surface.width < 200 ? "goal" : `the goal, at ${lane.goalAt}`;
    setText(this.finish, `${["1st", "2nd", "3rd"][place] ?? `${place + 1}th`} to ${when}`);
    this.finish.classList.toggle("first", !place);
    const through = options.follow ? "the best point" : "the final best point";
    const sentences = [
      reach < 0.6 && `Zoom ${short(1 / reach, 2)}×.`,
      ground === "flat" && "Flat here, to rounding.",
      ground !== "none" && lane.dimensions > 2 && `Slice through ${through}.`,
      ground === "gaps" && "Hatched has no finite value.",
      ground !== "flat" && ground !== "none" && scene.lanes.length === 1 && `Blue-grey is ${lane.maximize ? "higher" : "lower"}.`,
    ];
    setText(this.caption, sentences.filter(Boolean).join(" "));
    const message = this.remark(small);
    this.message.hidden = !message;
    setText(this.message, message);
    this.back.hidden = this.zoom.factor === 1 || (small && this.index < scene.lanes.length - 1);
  }

  remark(briefly) {
    const { lane, xs, ys, player } = this;
    const [first, last] = lane.span ?? [];
    const now = player.scene.iterations[player.frame];
    if (now < first || now > last) return now < first ? `Starts at iteration ${first}` : `Ended at iteration ${last}`;
    const sigma = `σ\u00a0=\u00a0${short(lane.diversity[player.frame], 2)}`;
    const condition = lane.condition?.words[lane.condition.states[player.frame]];
    if (condition) return briefly ? condition.split(":")[0] + (condition.includes("stuck") ? " on a wall" : "") : condition;
    if (this.magnified) return briefly ? sigma : `Magnified ${this.magnified}: ${sigma}`;
    if (player.frame >= lane.collapsedFrom) {
      return briefly ? "Collapsed, to rounding" : `All ${xs.length} have collapsed here, to rounding: ${sigma}`;
    }
    // Particles out of view are drawn together at its edge.
    const dot = this.zoom.factor === 1 && xs.every((x, i) => Math.abs(x - xs[0]) < 4 && Math.abs(ys[i] - ys[0]) < 4);
    return dot ? `All ${xs.length} are in this dot: ${sigma}` : "";
  }

  describe() {
    const { lane, player: { frame, scene } } = this;
    this.surface.describe(
      `${lane.label} at iteration ${scene.iterations[frame]}, seen along ${lane.axes.filter(Boolean).join(" and ")}: ` +
      `${lane.hasRoles ? roleCounts(lane, frame) : `${lane.degree.length} ${lane.flies ? "particles" : "points"}`}. ` +
      `Best value ${short(lane.bestValue[frame])}, diversity ${short(lane.diversity[frame])}.` +
      (lane.condition?.states[frame] ? ` ${this.remark(false)}.` : "") +
      (this.magnified ? ` An inset magnifies it ${this.magnified}.` : ""),
    );
  }
}
