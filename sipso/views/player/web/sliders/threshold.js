// The kc slider, under a plot of where this seed ends at each kc.
import { clamp, short } from "../common/data.js";
import { Grip } from "./grip.js";
import { el, setText } from "../common/paint.js";

/** @import { Ask } from "../asking/source.js" */
/**
 * @typedef {object} Range
 * @property {[number, number]} ends Every particle a hub, and none.
 * @property {boolean} moves Whether kc matters to the run.
 * @property {number | null} fixed Where an algorithm holds it.
 * @property {boolean} [reassigned] Whether others than the hubs are fully informed, in any lane.
 * @property {number[]} [stops] In a file, the only values that it holds.
 *
 * @typedef {{values: Float64Array, heights: Float64Array, maximize: boolean}} Valley
 */

const HELP = "A particle with more than kc links is a hub, and learns from all its neighbours.";
const HELP_REASSIGNED = "As many particles are fully informed as have more than kc links, but they need not be those.";
const MOST_DOTS = 40;
const DOTS = { here: { class: "here", r: "0.34em" }, best: { class: "best", r: "0.26em" }, other: { r: "0.15em" } };

/** @param {string} tag @param {Record<string, string | number>} attributes */
function svg(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}

export class Threshold {
  /** @type {Valley | null} */
  valley = null;
  /** @type {Ask} */
  ask = {};
  /** @type {number[] | undefined} */
  stops;

  /** @param {(kc: number, atRest: boolean) => void} move */
  constructor(move) {
    this.grip = new Grip(() => move(this.stop(), true));
    /** @type {HTMLInputElement} */
    this.slider = el("input", {
      type: "range", step: 1, "aria-label": "Hub threshold kc", title: HELP,
      oninput: () => move(this.stop(), !this.grip.held),
    });
    this.grip.watch(this.slider);
    this.value = el("strong");
    this.caption = el("span", { class: "caption" });
    this.plot = svg("svg", { "aria-hidden": "true" });
    /** @param {string} who @param {string} name */
    const end = (who, name) => el("span", { class: "end" }, who, el("br"), name);
    this.name = el("span", { title: HELP }, "Hub threshold ", this.value);
    this.ends = [end("all hubs", "SFIPSO"), end("no hubs", "SFPSO")];
    this.element = el(
      "div", { class: "threshold" },
      el("div", { class: "head" }, this.name, this.caption),
      this.ends[0], el("div", { class: "track" }, this.plot, this.slider), this.ends[1],
    );
  }

  /** A hand goes to the nearest stop, and a key to the next. */
  stop() {
    const [kc, from] = [this.slider.valueAsNumber, Number(this.ask.kc)];
    const onward = this.stops?.filter((stop) => this.grip.held || Math.sign(stop - from) === Math.sign(kc - from));
    return (onward?.length ? onward : this.stops)?.reduce((a, b) => (Math.abs(b - kc) < Math.abs(a - kc) ? b : a)) ?? kc;
  }

  /** @param {Range | null} range @param {Ask} ask */
  show(range, ask) {
    const { slider } = this;
    this.element.hidden = !range;
    if (!range) return;
    const [low, high] = range.ends;
    this.stops = range.stops;
    const reassigned = range.reassigned || (range.moves && (ask.informed ?? "hubs") !== "hubs");
    slider.title = this.name.title = reassigned ? HELP_REASSIGNED : HELP;
    (reassigned ? ["all fully", "all single"] : ["all hubs", "no hubs"]).forEach((who, at) => setText(this.ends[at].firstChild, who));
    const kc = range.fixed ?? Number(ask.kc);
    if (slider.min !== `${low}` || slider.max !== `${high}`) this.valley = null;
    Object.assign(slider, { min: low, max: high, disabled: !range.moves });
    if (!Number.isNaN(kc) && slider.valueAsNumber !== kc) slider.valueAsNumber = clamp(kc, low, high);
    this.ask = range.moves || range.fixed !== null ? { ...ask, kc: String(range.fixed ?? ask.kc) } : {};
    this.draw();
  }

  /** An adaptive threshold moves the thumb itself. @param {number | undefined} kc */
  follow(kc) {
    if (this.ask.kc !== "adaptive" || this.grip.held || kc === undefined || this.slider.valueAsNumber === kc) return;
    this.slider.valueAsNumber = kc;
    this.draw();
  }

  /** @param {Valley | null | undefined} valley */
  showValley(valley = null) {
    if (valley === this.valley) return;
    this.valley = valley;
    this.draw();
  }

  draw() {
    const { slider, valley, ask } = this;
    const kc = slider.valueAsNumber;
    const adaptive = ask.kc === "adaptive";
    const when = adaptive ? ", adaptive" : ask.switch ? " at the start" : "";
    setText(this.value, ask.kc ? `kc = ${kc}${when}` : "kc does not apply");
    if (!valley) {
      setText(this.caption, "");
      return this.plot.replaceChildren();
    }
    const { values, heights, maximize } = valley;
    const [here, last] = [adaptive ? -1 : kc - Number(slider.min), values.length - 1];
    const known = [...values.keys()].filter((at) => Number.isFinite(heights[at]));
    const best = known.reduce((a, b) => ((maximize ? values[b] > values[a] : values[b] < values[a]) ? b : a), known[0]);
    const x = (/** @type {number} */ at) => `${(100 * at) / last}%`;
    const y = (/** @type {number} */ at) => `${100 * (1 - heights[at])}%`;
    const lines = known.slice(1).map((at, k) => svg("line", { x1: x(known[k]), y1: y(known[k]), x2: x(at), y2: y(at) }));
    const dots = known.filter((at) => last <= MOST_DOTS || at === here || at === best).map((at) =>
      svg("circle", { cx: x(at), cy: y(at), ...(at === here ? DOTS.here : at === best ? DOTS.best : DOTS.other) }));
    this.plot.replaceChildren(...lines, ...dots);
    const alone = known.filter((at) => values[at] === values[best]).length === 1;
    const ends = here < 0 ? "Ends at each fixed kc" : `This seed ends at ${short(values[here])}`;
    const bestText = values[here] === values[best] ? ", its best" : `; best ${short(values[best])}, at kc = ${Number(slider.min) + best}`;
    const more = here >= 0 && known.length && (alone || values[here] !== values[best]) ? bestText : "";
    this.caption.replaceChildren(ends, el("span", { class: "more" }, more));
    this.caption.title = "The dots show the best value at the end of this seed's run, for each kc, on a log scale.";
  }
}
