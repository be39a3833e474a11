// Over one axis of degrees: each degree's fitness now, and its number of particles.
import { clamp, counted, mix, roleCount, roleCounts, short, whoIsInformed } from "../common/data.js";
import { Surface, el, line, mark, nearest, roleLook, setText, write } from "../common/paint.js";
import { seriesOf } from "../charts/series.js";
import { degreeColor, roleOfDegree } from "../charts/shades.js";
import { setTerms } from "../glossary/terms.js";
import { CHART_TERMS, amount, degreeValue } from "../charts/words.js";

const [MOVES, NEW_BESTS] = [0, 2]; // of a role, in a frame's tally

export class RolesView {
  /** @type {any} */
  lane = null;
  /** @type {any} that of F(k) */
  chart = null;
  /** @type {{degree: number, count: number, standings?: number[] | null, members: number[], values: ArrayLike<number>}[]} */
  bars = [];
  /** @type {number[]} */
  xs = [];
  drawn = "";

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.surface = new Surface("Particles by degree");
    this.title = el("h2", { title: "On a square-root scale, from its lowest to its highest" });
    this.axis = el("p", { class: "axis" });
    this.tally = el("p", { class: "tally" });
    this.element = el("div", { class: "panel roles" }, el("div", { class: "head" }, this.title), this.surface.box, this.axis, this.tally);
    const { canvas } = this.surface;
    player.lightable(this, () => this.bars.map(({ degree }) => degree), (/** @type {number} */ degree) => this.words(degree));
    canvas.onpointermove = canvas.onpointerdown = (/** @type {PointerEvent} */ event) => this.point(event);
    canvas.onpointerleave = (/** @type {PointerEvent} */ event) => event.pointerType !== "touch" && this.point(null);
  }

  load() {
    const { lanes: [lane], charts } = this.player.scene;
    this.lane = lane;
    this.chart = charts[1];
    this.bars = seriesOf(this.chart).flatMap(({ degree, standings, values }) => {
      const members = [...(lane.standing ?? lane.degree)].filter((_, i) => lane.degree[i] === degree);
      return degree == null ? [] : [{ degree, standings, values, members, count: members.length }];
    });
    setTerms(this.title, this.chart.least ? "F(k) − optimum, now" : "F(k) now", CHART_TERMS);
    setTerms(this.axis, `particles by degree k${lane.standing ? ", stacked by rule" : lane.kcRange ? ", cut at kc" : ""}`, { "degree k": "degree k" });
    this.drawn = "";
  }

  /** How many of a degree are fully informed now. @param {{members: number[]}} bar The effective degree of each. */
  informed({ members }) {
    return members.filter((standing) => standing > this.lane.kc[this.player.frame]).length;
  }

  /** @param {{members: number[], count: number}} bar */
  who(bar) {
    const counts = [this.informed(bar), bar.count - this.informed(bar)];
    return counts.flatMap((count, at) => (count ? roleCount(this.lane, !at, count) : [])).join(" and ");
  }

  /** @param {PointerEvent | null} event */
  point(event) {
    const { player, xs } = this;
    const bar = event && this.bars[nearest(xs, xs.map(() => 0), event.offsetX, 0, 20)];
    player.light(bar?.degree ?? -1);
    if (!bar) return player.showTip(null);
    player.showTip(event, ...this.words(bar.degree));
  }

  /** @param {number} degree */
  words(degree) {
    return this.bars.filter((bar) => bar.degree === degree).flatMap((bar) =>
      [el("strong", {}, `${this.who(bar)} of degree ${degree}`), degreeValue(this.chart, bar.values[this.player.frame])]);
  }

  draw() {
    const { lane, bars, surface, player: { theme, frame, position, litDegree } } = this;
    const state = `${position} ${litDegree}`;
    if (state === this.drawn || !bars.length) return;
    this.drawn = state;
    const context = surface.begin(theme);
    const kc = lane.kc[frame];
    const degrees = bars.map(({ degree }) => degree);
    const [low, high] = [degrees[0] - 1, degrees[degrees.length - 1] + 1];
    const slot = (surface.width - 1.6 * theme.size) / (high - low);
    /** @param {number} k */
    const across = (k) => 0.8 * theme.size + (k - low) * slot;
    this.xs = degrees.map(across);
    const bottom = Math.round(surface.height - 1.15 * theme.size);
    const floor = Math.round(0.7 * bottom - 0.6 * theme.size);
    const colors = bars.map((bar) => degreeColor(theme, bars, bar, kc));
    const width = clamp(0.78 * slot, 3, 26);
    context.fillStyle = theme.shade(0.12);
    if (degrees.includes(litDegree)) context.fillRect(across(litDegree) - width / 2 - 3, 1.2 * theme.size, width + 6, bottom);
    const cut = across(clamp(kc, low, high - 1) + 0.5);
    context.setLineDash([4, 3]);
    // It leaves a gap for the words under the floor.
    const pieces = !lane.standing && lane.kcRange ? [[1.3 * theme.size + 4, floor], [floor + 1.5 * theme.size, bottom]] : [];
    for (const [from, to] of pieces) line(context, cut, from, cut, to, theme.ink, 1.3);
    context.setLineDash([]);
    this.drawFitness(context, colors, 1.3 * theme.size + 4, floor);
    this.drawCounts(context, colors, width, floor + 1.5 * theme.size, bottom);
    setText(this.tally, this.finds());
  }

  /**
   * The least and greatest finite F(k), and each one's place between them. By the square root, as
   * one stray particle would flatten the rest on a linear scale, and the lowest has no logarithm.
   * @param {number} frame
   */
  stretched(frame) {
    const values = this.bars.map((bar) => bar.values[frame]);
    const finite = values.filter(Number.isFinite);
    const [least, most] = [Math.min(...finite), Math.max(...finite)];
    const shares = values.map((value) => (Number.isFinite(value) ? Math.sqrt((value / 2 - least / 2) / (most / 2 - least / 2) || 0) : NaN));
    return { least, most, shares };
  }

  /** @param {CanvasRenderingContext2D} context @param {string[]} colors @param {number} top @param {number} floor */
  drawFitness(context, colors, top, floor) {
    const { lane, xs, surface: { width }, player: { theme, frame, position, last } } = this;
    const [now, next] = [frame, Math.min(frame + 1, last)].map((at) => this.stretched(at));
    const { least, most } = now;
    for (const y of [top, floor]) line(context, 0, Math.round(y) + 0.5, width, Math.round(y) + 0.5, theme.shade(0.15));
    // Rounding would hide how far apart two close ends are.
    const highest = most - least < 0.1 * Math.abs(least) ? `${short(most - least, 2)} more` : amount(this.chart, most);
    const [above, below] = most > least ? [`highest: ${highest}`, `lowest: ${amount(this.chart, least)}`]
      : ["", most === least ? `all at ${amount(this.chart, least)}` : "no finite value"];
    write(context, above, width, top - 5, theme.muted, "right", "bottom");
    write(context, below, width, floor + 6, theme.muted, "right", "top");
    this.bars.forEach((bar, at) => {
      const [a, b] = [now.shares[at], next.shares[at]];
      const y = mix(floor, top, Number.isNaN(b) ? a : mix(a, b, position - frame));
      line(context, xs[at], floor, xs[at], y, colors[at], 2);
      mark(context, roleLook(theme, roleOfDegree(bar, lane.kc[frame]) === "hub").shape, xs[at], y, 0.32 * theme.size, colors[at], theme.paper);
    });
  }

  /** @param {CanvasRenderingContext2D} context @param {string[]} colors @param {number} width @param {number} top @param {number} bottom */
  drawCounts(context, colors, width, top, bottom) {
    const { bars, xs, player: { theme } } = this;
    const tallest = Math.max(...bars.map(({ count }) => count));
    let labelled = -Infinity;
    bars.forEach(({ degree, count }, at) => {
      const height = Math.max(3, (count / tallest) * (bottom - top));
      context.fillStyle = this.lane.standing ? theme.nonHub : colors[at];
      context.fillRect(xs[at] - width / 2, bottom - height, width, height);
      const share = this.lane.standing ? this.informed(bars[at]) / count : 0;
      context.fillStyle = theme.hub;
      if (share) context.fillRect(xs[at] - width / 2, bottom - height, width, Math.max(1.5, share * height));
      const room = context.measureText(`${degree}`).width + 3;
      if (at < bars.length - 1 && Math.min(xs[at] - labelled, xs[xs.length - 1] - xs[at]) < room) return;
      labelled = xs[at];
      write(context, degree, xs[at], bottom + 3, theme.muted, "center", "top");
      if (count === tallest) write(context, count, xs[at], bottom - height, theme.muted, "center", "bottom");
    });
    line(context, 0, bottom + 0.5, this.surface.width, bottom + 0.5, theme.shade(0.3));
  }

  /** Who has found the swarm's new bests so far. */
  finds() {
    const { lane: { tally, standing }, player: { frame } } = this;
    const [others, hubs] = [6 * frame, 6 * frame + 3];
    const all = counted(tally[hubs + NEW_BESTS] + tally[others + NEW_BESTS], "new best");
    if (!tally[hubs + MOVES] || !tally[others + MOVES]) return `${all} so far`;
    return `${standing ? "The fully informed" : "Hubs"} found ${tally[hubs + NEW_BESTS]} of ${all}`;
  }

  describe() {
    const { lane, player: { frame } } = this;
    const bars = this.bars.map((bar) => `${lane.standing ? this.who(bar) : bar.count} of degree ${bar.degree} at ${degreeValue(this.chart, bar.values[frame])}`);
    const rule = lane.standing ? `The fully informed are ${whoIsInformed(lane)}.` : `${roleCounts(lane, frame)}.`;
    this.surface.describe(`Particles by degree: ${bars.join(", ")}. ${rule}`);
  }
}
