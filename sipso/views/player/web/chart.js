// Curves over the iterations. They are drawn once, and uncovered as the run plays.
import { clamp, grouped, locate, short } from "./data.js";
import { Surface, el, legendKey, line, mark, multiples, niceStep, roleLook, subscripted, write, writeUpright } from "./paint.js";

// The chart beside the network: kc as it moves, or SLPSO's shares of its operators.
export function sideChart({ lanes: [lane], style }) {
  const linear = (low, high, ticks) => ({ low, high, linear: true, ticks });
  if (lane.learns) {
    const series = style.operators.map(({ name, color, shape }, o) => (
      { label: name, color, shape, values: lane.shares.filter((_, at) => at % 4 === o) }
    ));
    const top = Math.max(0.5, ...series.map(({ values }) => Math.max(...values)));
    const ticks = multiples(0, top, 0.25).map((share) => [share, `${100 * share}%`]);
    return { title: "Operator shares", label: "mean share", series, axis: linear(0, 1.05 * top, ticks) };
  }
  const [low, high] = lane.kcRange ?? [0, 1];
  const axis = linear(low - 0.5, high + 0.5, [[low, `${low}`], [high, `${high}`]]);
  return { title: "Threshold kc", label: "kc", axis, series: [{ label: "kc", color: "ink", values: lane.kc }] };
}

export class ChartView {
  constructor(player, pick, kind = "") {
    Object.assign(this, { player, pick, pointed: -1 });
    this.surface = new Surface("A chart");
    this.title = el("h2");
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    const head = el("div", { class: "head" }, this.title, this.status);
    this.element = el("div", { class: `panel chart ${kind}` }, head, this.legend, this.surface.box);
    const { canvas } = this.surface;
    canvas.onpointermove = canvas.onpointerdown = (event) => this.readOut(event);
    canvas.onpointerleave = (event) => event.pointerType !== "touch" && this.readOut(null);
  }

  load() {
    const { scene, theme } = this.player;
    const chart = (this.chart = this.pick(scene));
    this.lane = scene.lanes[chart.lane ?? 0];
    this.title.replaceChildren(...subscripted(chart.title));
    const named = chart.series.filter((series) => series.degree == null);
    const roles = named.length === chart.series.length ? []
      : [["hubs", true], ["non-hubs", false]].map(([label, hub]) =>
        legendKey(label, { ...roleLook(theme, hub), width: hub ? 2.4 : 1 }));
    const keys = chart.series.length > 1 ? named.map((s) => legendKey(s.label, this.look(s, 0))) : [];
    this.legend.replaceChildren(...roles, ...keys);
    this.backdrop = this.curves = null;
  }

  look(series, frame) {
    const { theme } = this.player;
    if (series.degree == null) {
      const color = series.color === "ink" ? theme.ink : series.color;
      return { color, shape: series.shape, pattern: theme.dashes[series.dash], width: 1.4, alpha: 1 };
    }
    const hub = series.degree > this.lane.kc[frame];
    return { ...roleLook(theme, hub), width: hub ? 2 : 0.8, alpha: hub ? 0.85 : 0.55, hub };
  }

  across(iteration) {
    return this.left + ((this.right - this.left) * iteration) / this.player.scene.iterations.at(-1);
  }

  level(height) {
    const { low, high } = this.chart.axis;
    return this.bottom - ((this.bottom - this.top) * (height - low)) / (high - low);
  }

  up(value) {
    const { linear, unit, low, high } = this.chart.axis;
    if (!Number.isFinite(value)) return NaN;
    if (linear || unit) return this.level(linear ? value : Math.asinh(value / unit));
    return this.level(Math.max(Math.log10(value), low + 0.01 * (high - low)));
  }

  drawBackdrop(context) {
    const { chart, left, right, top, bottom, player: { theme, scene } } = this;
    context.font = theme.font;
    let previous = Infinity;
    for (const [height, label] of chart.axis.ticks) {
      const y = Math.round(this.level(height)) + 0.5;
      if (previous - y < 1.1 * theme.size) continue;
      line(context, left, y, right, y, theme.shade(0.1));
      write(context, label, left - 5, y, theme.muted, "right");
      previous = y;
    }
    const last = scene.iterations.at(-1);
    for (const at of multiples(0, last, Math.max(1, niceStep(last, (right - left) / (4 * theme.size))))) {
      const label = grouped(at);
      const x = Math.min(this.across(at), this.surface.width - context.measureText(label).width / 2);
      write(context, label, x, bottom + 4, theme.muted, "center", "top");
    }
    line(context, left, bottom + 0.5, right, bottom + 0.5, theme.shade(0.35));
    write(context, "iteration", (left + right) / 2, this.surface.height, theme.ink, "center", "bottom");
    const label = chart.label.replace("F_mean", "F");
    const fits = context.measureText(label).width < this.surface.height;
    writeUpright(context, fits ? label : label.split(",")[0], 1, Math.max((top + bottom) / 2, context.measureText(label).width / 2 * fits), theme.ink);
    for (const [iteration, kc] of chart.axis.linear ? [] : this.lane.switches) {
      const x = this.across(iteration);
      const late = x > right - 6 * theme.size;
      context.setLineDash(theme.dashes.dot);
      line(context, x, top, x, bottom, theme.ink);
      write(context, `kc → ${kc}`, x + (late ? -4 : 4), top, theme.ink, late ? "right" : "left", "top");
    }
  }

  drawCurves(context) {
    const { iterations } = this.player.scene;
    for (const series of this.chart.series) {
      // A degree's line changes its look where kc passes it.
      for (let start = 0, end = 0; start < iterations.length - 1; start = end) {
        const { color, width, alpha, pattern, hub } = this.look(series, start);
        const same = (frame) => hub === undefined || series.degree > this.lane.kc[frame] === hub;
        for (end = start + 1; end < iterations.length - 1 && same(end); ) end++;
        Object.assign(context, { strokeStyle: color, lineWidth: width, globalAlpha: alpha, lineJoin: "bevel" });
        context.setLineDash(pattern ?? []);
        context.beginPath();
        for (let frame = start, down = false; frame <= end; frame++) {
          const [x, y] = [this.across(iterations[frame]), this.up(series.values[frame])];
          if (down && !Number.isNaN(y)) context.lineTo(x, y);
          else context.moveTo(x, y);
          down = !Number.isNaN(y);
          if (frame % 40 === 39) { // short paths are filled far faster than one long zigzag
            context.stroke();
            context.beginPath();
            context.moveTo(x, y);
          }
        }
        context.stroke();
      }
    }
  }

  draw() {
    const { surface, chart, player: { theme, frame, iteration, scene } } = this;
    const context = surface.begin(theme);
    if (!this.backdrop) {
      const widest = Math.max(...chart.axis.ticks.map(([, label]) => context.measureText(label).width));
      this.left = Math.round(Math.max(widest + 1.7 * theme.size, chart.axis.linear ? 0 : 4 * theme.size));
      Object.assign(this, { right: surface.width - 8, top: 6, bottom: Math.round(surface.height - 2.3 * theme.size) });
      this.backdrop = surface.layer((layer) => this.drawBackdrop(layer));
      this.curves = surface.layer((layer) => this.drawCurves(layer));
    }
    context.drawImage(this.backdrop, 0, 0, surface.width, surface.height);
    const now = this.across(iteration);
    const shown = Math.ceil(now * surface.ratio);
    context.drawImage(this.curves, 0, 0, shown, this.curves.height, 0, 0, shown / surface.ratio, surface.height);
    line(context, now, this.top, now, this.bottom, theme.shade(0.3));
    if (this.pointed >= 0) {
      const x = this.across(scene.iterations[Math.min(this.pointed, frame)]);
      line(context, x, this.top, x, this.bottom, theme.ink);
    }
    for (const series of chart.series) {
      const { shape = "circle", color, hub } = this.look(series, frame);
      mark(context, shape, now, this.up(series.values[frame]), hub ? 3.8 : 3, color, theme.paper);
    }
    const text = chart.series.length === 1 ? `${chart.series[0].label} = ${short(chart.series[0].values[frame])}` : "";
    if (this.status.textContent !== text) this.status.textContent = text;
  }

  readOut(event) {
    const { player, chart } = this;
    const { iterations } = player.scene;
    const wanted = event && ((event.offsetX - this.left) / (this.right - this.left)) * iterations.at(-1);
    this.pointed = event ? clamp(locate(iterations.length, (k) => iterations[k], wanted + 0.5), 0, player.frame) : -1;
    const rows = !event ? [] : chart.series.toReversed().slice(0, 18).map((series) =>
      el("div", {}, legendKey(series.label, this.look(series, this.pointed)), short(series.values[this.pointed], 4)));
    player.showTip(event, el("strong", {}, `Iteration ${iterations[this.pointed]}`), ...rows);
    player.invalidate();
  }

  describe() {
    const { chart, player: { frame, scene } } = this;
    const values = chart.series.map((s) => `${s.label} from ${short(s.values[0])} to ${short(s.values[frame])}`);
    this.surface.describe(`${chart.title} up to iteration ${scene.iterations[frame]}: ${values.join("; ")}.`);
  }
}
