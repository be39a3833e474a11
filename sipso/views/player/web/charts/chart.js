// Curves over the iterations, on axes that follow the playhead.
import { rowsBehind, verdict } from "./comparison.js";
import { clamp, counted, short } from "../common/data.js";
import { Surface, el, legendKey, line, mark, multiples, roleLook, setText, write } from "../common/paint.js";
import { Plot } from "./plot.js";
import { linear, scaleFor } from "./scale.js";
import { boundsOf, seriesOf } from "./series.js";
import { degreeColor, roleOfDegree, strongest } from "./shades.js";
import { across, upward } from "./span.js";
import { setTerms } from "../glossary/terms.js";
import { CHART_TERMS, amount, degreeValue, fitnessMeaning } from "./words.js";

// A chart of the first lane's own: kc as it moves, or SLPSO's shares of its operators.
export function sideChart({ lanes: [lane], style }) {
  if (lane.learns) {
    const series = style.operators.map(({ name, color, shape }, o) => (
      { label: name, color, shape, values: lane.shares.filter((_, at) => at % 4 === o) }
    ));
    const top = Math.max(0.5, ...series.map(({ values }) => Math.max(...values)));
    const scale = linear(multiples(0, top, 0.25).map((share) => [share, `${100 * share}%`]));
    return { title: "Operator shares", quantity: "mean share", series, scale, range: [0, 1.05 * top] };
  }
  const [low, high] = lane.kcRange ?? [0, 1];
  const series = [{ label: "kc", color: "ink", values: lane.kc }];
  const scale = linear([[low, `${low}`], [high, `${high}`]]);
  return { title: "Threshold kc", quantity: "kc", series, scale, range: [low - 0.5, high + 0.5] };
}

const plain = (label) => label.replace("F_mean", "mean").replace(/(single|fully).informed/, "$1");

export class ChartView {
  constructor(player, pick, kind = "") {
    Object.assign(this, { player, pick, kind, pointed: -1 });
    this.surface = new Surface("A chart");
    this.title = el("h2");
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    this.foot = el("div", { class: "foot" }, el("span"));
    const head = el("div", { class: "head" }, this.title, this.status);
    this.element = el("div", { class: `panel chart ${kind}` }, head, this.legend, this.surface.box, this.foot);
    const { canvas } = this.surface;
    canvas.onpointermove = canvas.onpointerdown = (event) => this.readOut(event);
    canvas.onpointerleave = (event) => event.pointerType !== "touch" && this.readOut(null);
  }

  load() {
    const { scene, behind, comparisonKey } = this.player;
    const chart = (this.chart = this.pick(scene));
    this.lane = scene.lanes[chart.lane ?? 0];
    this.series = seriesOf(chart);
    this.degrees = this.series.flatMap(({ degree }) => degree ?? []);
    this.byDegree = this.series.filter(({ degree }) => degree != null);
    this.trends = this.byDegree.length > 0 && this.series.some(({ color }) => color === "hub");
    if (this.byDegree.length) this.player.lightable(this, () => this.degrees, (degree) => this.degreeWords(degree));
    else this.surface.box.removeAttribute("tabindex");
    // Lines are named at their ends, unless the names are long.
    this.named = chart.lane != null;
    setTerms(this.title, chart.title, chart.belowLane && chart.lane ? {} : CHART_TERMS);
    setTerms(this.foot.firstChild, "iteration", chart.belowLane ? {} : CHART_TERMS);
    this.title.style.borderColor = chart.belowLane ? this.lane.color : "";
    if (chart.behind === "diversity") comparisonKey.element.parentNode === this.legend || this.legend.append(comparisonKey.element);
    else if (!chart.behind) this.legend.replaceChildren(...(this.named || this.series.length < 2 ? [] : this.series.map((s) => legendKey(s.label, this.look(s, 0)))));
    if (this.byDegree.some(({ standings }) => standings && standings[0] < standings[1])) {
      this.status.replaceChildren(legendKey("both rules", { color: this.player.theme.both, width: 2 }));
    } else this.status.replaceChildren();
    this.legend.classList.toggle("compared", chart.behind === "best" || Boolean(chart.behind && behind?.choices.length));
    this.heights = this.drawn = null;
  }

  // Left until it is drawn, as a scene may be loaded several times before that.
  measure() {
    const { chart, player: { scene, behind } } = this;
    const company = rowsBehind(behind, chart.behind, scene.iterations)
      .map((row) => (chart.least ? row.map((value) => Math.abs(value - chart.least)) : row));
    const sharing = chart.belowLane ? scene.charts.filter((other) => other.belowLane) : [chart];
    const rows = sharing.flatMap(seriesOf).map(({ values }) => values);
    const { least, positive, most } = boundsOf([...rows, ...company], scene.iterations.length);
    const scale = (this.scale = chart.scale ?? scaleFor(Math.min(...least), Math.max(...most)));
    const heights = (values) => new Float64Array(values).map(scale.height);
    this.heights = this.series.map(({ values }) => heights(values));
    this.company = company.map(heights);
    this.firstZero = least.indexOf(0);
    this.lows = heights(scale.floor ? positive : least).map((height) => (Number.isFinite(height) ? height : Infinity));
    this.highs = heights(most).map((height) => (Number.isFinite(height) ? height : -Infinity));
  }

  look(series, frame) {
    const { theme, litDegree } = this.player;
    const { degree, color, shape, dash } = series;
    const dimmed = this.degrees.includes(litDegree) && degree !== litDegree;
    if (degree != null) {
      const role = roleOfDegree(series, this.lane.kc[frame]);
      const hub = role === "hub";
      const shade = degreeColor(theme, this.byDegree, series, this.lane.kc[frame]);
      // Behind the two roles' trends, the degrees are faint until one is lit.
      const faint = this.trends && degree !== litDegree;
      const width = degree === litDegree ? 2.6 : hub && !faint ? 1.7 : 1;
      return { ...roleLook(theme, hub), color: faint ? theme[role] : shade, text: strongest(theme, role), width, alpha: dimmed ? 0.15 : faint ? 0.27 : 1 };
    }
    if (color === "hub" || color === "nonHub") {
      const strong = this.trends ? { color: strongest(theme, color), width: color === "hub" ? 2.4 : 1.8 } : {};
      return { ...roleLook(theme, color === "hub"), text: strongest(theme, color), width: color === "hub" ? 2 : 1.4, alpha: dimmed ? 0.3 : 1, ...strong };
    }
    const own = theme[color] ?? color;
    const width = this.named && color === "ink" && this.series.length > 1 ? 1 : 1.8;
    return { color: own, text: own, shape, pattern: theme.dashes[dash], width, alpha: dimmed ? 0.3 : 1 };
  }

  // All that are no degree, the lit one and, without trends, the highest and the lowest.
  isNamed({ degree }) {
    return degree == null || degree === this.player.litDegree || (!this.trends && [this.degrees[0], this.degrees.at(-1)].includes(degree));
  }

  degreeWords(degree) {
    const { lane, player: { frame } } = this;
    const count = lane.degree.filter((k) => k === degree).length;
    const { values } = this.byDegree.find((series) => series.degree === degree);
    return [el("strong", {}, `${counted(count, "particle")} of degree ${degree}`), degreeValue(this.chart, values[frame])];
  }

  draw() {
    const { chart, surface, player } = this;
    const { scene: { iterations }, theme, position, frame, iteration, litDegree } = player;
    if (!this.heights) this.measure();
    const { span } = player;
    const [from, to] = across(span, iterations, iteration);
    const [low, high] = chart.range ?? this.scale.widen(...upward(span, iterations, position, this.lows, this.highs));
    // Late in a run, most of the screen's frames would move nothing by half a pixel.
    const state = [frame, span, litDegree, this.pointed, player.playing || position].join();
    if (this.drawn?.state === state) {
      const { extent } = this.plot;
      const moved = [(iteration - this.drawn.iteration) / (to - from), (low - extent.low) / (high - low), (high - extent.high) / (high - low)];
      if (!moved.some((share, at) => Math.abs(share) * (at ? surface.height : surface.width) > 0.5)) return;
    }
    this.drawn = { state, iteration };
    const single = player.scene.lanes.length === 1 && this.kind !== "shares";
    const narrow = surface.width < 17 * theme.size;
    const right = narrow ? 6 : single ? 5 * theme.size : this.named ? (this.trends ? 4.7 : 3.7) * theme.size : 12;
    const end = span === "whole run" ? player.last : position;
    const extent = { from, to, low, high, zero: this.firstZero <= Math.ceil(end) };
    const plot = (this.plot = new Plot(surface, theme, iterations, this.scale, extent, { right, narrow, bare: this.kind === "strip" }));
    plot.drawAxes(chart.quantity.replace("F_mean", "F"));
    plot.clipped(() => this.drawLines(end));
    this.drawMarks(end);
    if (!this.byDegree.length) setText(this.status, this.summary());
    if (chart.behind === "best") setText(this.legend, verdict(player.behind, this.lane, frame) || fitnessMeaning(chart, this.lane.maximize));
  }

  drawLines(end) {
    const { plot, company, lane, player: { theme, litDegree } } = this;
    if (company.length === 2) plot.drawBand(company, end, theme.shade(0.15));
    if (company.length === 1) plot.drawLine(company[0], plot.first, end, { color: theme.shade(0.3), width: 3 });
    // A degree's line changes its look where kc changes.
    const starts = [plot.first];
    for (let frame = plot.first + 1; frame < end; frame++) if (lane.kc[frame] !== lane.kc[frame - 1]) starts.push(frame);
    const lit = (at) => this.series[at].degree === litDegree;
    for (const at of [...this.series.keys()].sort((a, b) => lit(a) - lit(b))) {
      const series = this.series[at];
      (series.degree == null ? [plot.first] : starts).forEach((start, k, all) =>
        plot.drawLine(this.heights[at], start, all[k + 1] ?? end, this.look(series, start)));
    }
  }

  drawMarks(end) {
    const { plot, company, player: { theme, scene, frame, position, iteration } } = this;
    const { context, top, bottom, left, right } = plot;
    const now = plot.x(iteration);
    for (const [at, kc] of this.chart.scale ? [] : this.lane.switches) {
      const x = plot.x(at);
      if (x < left || x > right) continue;
      const late = x > right - 6 * theme.size;
      context.setLineDash(theme.dashes.dot);
      line(context, x, top, x, bottom, theme.ink);
      context.setLineDash([]);
      write(context, `kc → ${kc}`, x + (late ? -4 : 4), top, theme.ink, late ? "right" : "left", "top");
    }
    if (end > position) line(context, now, top, now, bottom, theme.shade(0.5));
    const pointed = this.pointed >= plot.first && plot.x(scene.iterations[Math.min(this.pointed, Math.floor(end))]);
    if (pointed) line(context, pointed, top, pointed, bottom, theme.ink);
    const labels = company.length === 1 ? [{ y: plot.yAt(company[0], end), text: "before", color: theme.muted }] : [];
    this.series.forEach((series, at) => {
      if (!this.isNamed(series)) return;
      const { shape = "circle", color } = this.look(series, frame);
      mark(context, shape, now, plot.yAt(this.heights[at], position), 3.5, color, theme.paper);
      labels.push({ y: this.labelHeight(at, end), text: plain(series.label), color: this.look(series, Math.floor(end)).text });
    });
    if (this.kind === "strip") plot.drawLabels([{ ...labels[0], text: `kc = ${this.lane.kc[Math.floor(end)]}` }]);
    if (this.named) plot.drawLabels(labels);
  }

  // Names would jump about with their lines: so they follow a short mean, and where lines have
  // merged, a pixel or two keeps them in one order.
  labelHeight(at, end) {
    const { degree, color } = this.series[at];
    const ys = Array.from({ length: 8 }, (_, back) => this.plot.yAt(this.heights[at], end - back * Math.min(1, end / 60)));
    const order = degree == null ? { ink: -1, nonHub: -2 }[color] ?? 1 : degree === this.degrees[0] ? -2 : 0;
    const flipped = this.lane.maximize && this.chart.quantity === "F";
    return ys.reduce((sum, y) => sum + (Number.isNaN(y) ? ys[0] : y), 0) / ys.length + (flipped ? -order : order);
  }

  summary() {
    const { frame } = this.player;
    const of = (color) => this.series.find((series) => series.color === color)?.values[frame];
    if (this.chart.behind === "diversity" && this.series.length > 1) return "distance from the swarm's centre";
    return this.chart.behind === "diversity" || this.series.length === 1 ? `${this.chart.quantity} = ${short(of("ink"))}` : "";
  }

  readOut(event) {
    const { player, plot } = this;
    if (!plot || !this.heights) return;
    const { from, to } = plot.extent;
    const wanted = event && from + clamp((event.offsetX - plot.left) / (plot.right - plot.left), 0, 1) * (to - from);
    const shown = player.span === "whole run" ? player.last : player.frame;
    const frame = (this.pointed = event ? Math.min(plot.frameAt(wanted + 0.5), shown) : -1);
    let [lit, within] = [-1, 16];
    this.series.forEach(({ degree }, at) => {
      const distance = event && degree != null ? Math.abs(plot.y(this.heights[at][frame]) - event.offsetY) : NaN;
      if (distance < within) [lit, within] = [degree, distance];
    });
    player.light(lit);
    const rows = !event ? [] : this.series.filter((series) => this.isNamed(series)).reverse().map((series) =>
      el("div", { class: series.degree === lit && "lit" }, legendKey(series.label, this.look(series, frame)), amount(this.chart, series.values[frame], 4)));
    player.showTip(event, el("strong", {}, `Iteration ${player.scene.iterations[frame]}${this.chart.least ? ", over the optimum" : ""}`), ...rows);
  }

  describe() {
    const { chart, plot, player: { frame, scene } } = this;
    const values = this.series.map((s) => `${s.label} from ${short(s.values[0])} to ${short(s.values[frame])}`);
    const ticks = plot.ticks.toSorted(([a], [b]) => b - a).map(([, label]) => label).join(", ");
    const axes = `The axes show iterations ${Math.round(plot.extent.from)} to ${Math.round(plot.extent.to)}, and ticks at ${ticks}.`;
    this.surface.describe(`${chart.title} up to iteration ${scene.iterations[frame]}: ${values.join("; ")}. ${axes}`);
  }
}
