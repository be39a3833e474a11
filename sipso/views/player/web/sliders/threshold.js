// The kc slider, under a plot of where runs end at each kc.
import { valleyPlot } from "./valley.js";
import { Drag } from "./drag.js";
import { el, setText } from "../common/paint.js";
import { setTerms } from "../glossary/terms.js";
import { pinWhenPassed } from "./pinned.js";

/** @import { PartRequest } from "../requests/source.js" */
/** @import { Valley } from "./valley.js" */
/**
 * @typedef {object} Range
 * @property {[number, number]} ends Every particle a hub, and none.
 * @property {boolean} moves Whether kc matters to the run.
 * @property {number | null} fixed Where an algorithm holds it.
 * @property {boolean} [reassigned] Whether others than the hubs are fully informed, in any lane.
 * @property {number} [lane] The first lane that follows kc, if it is not the first of all.
 * @property {boolean} [unusual] Whether that lane's network is not the paper's kind.
 * @property {number[]} [stops] In a file, the only values that it holds.
 */

const NEARLY_ALL = 0.8; // of the particles
const HELP = "A particle with more than kc links is a hub, and learns from all its neighbours.";
const HELP_REASSIGNED = "As many particles are fully informed as have more than kc links, but they need not be those.";

export class Threshold {
  /** @type {Valley | null} */
  valley = null;
  /** @type {Valley | null} */
  medians = null;
  /** @type {PartRequest} */
  request = {};
  /** @type {number[] | undefined} */
  stops;
  network = ""; // the ends of its degrees
  /** @type {number | undefined} what auto has chosen, for the run on screen */
  chosen;
  crowd = ""; // says that nearly all are hubs, if they are

  /** @param {(kc: number | "auto", atRest: boolean) => void} move */
  constructor(move) {
    this.drag = new Drag(() => move(this.stop(), true));
    /** @type {HTMLInputElement} */
    this.slider = el("input", {
      type: "range", step: 1, "aria-label": "Hub threshold kc", title: HELP,
      oninput: () => move(this.stop(), !this.drag.held),
    });
    this.drag.watch(this.slider);
    this.value = el("strong");
    this.caption = el("span", { class: "caption" });
    this.offer = el("button", { class: "offer", hidden: true, onclick: () => { move("auto", true); this.slider.focus(); } }, "Use auto kc");
    this.plot = el("div", { class: "valley", "aria-hidden": "true" });
    /** @param {string} who @param {string} name */
    const end = (who, name) => el("span", { class: "end", title: `The paper calls this ${name}` }, who);
    this.name = el("span", { class: "name" }, el("span", { class: "long" }, "Hub threshold "), this.value);
    this.ends = [end("all hubs", "SFIPSO"), end("no hubs", "SFPSO")];
    const face = el(
      "div", { class: "face" },
      el("div", { class: "head" }, this.name, this.caption, this.offer),
      this.ends[0], el("div", { class: "track" }, this.plot, this.slider), this.ends[1],
    );
    /** @type {HTMLElement} */
    this.element = el("div", { class: "threshold" }, face);
    pinWhenPassed(this.element);
  }

  /** A hand goes to the nearest stop, and a key to the next. */
  stop() {
    const [kc, from] = [this.slider.valueAsNumber, this.chosen ?? Number(this.request.kc)];
    const onward = this.stops?.filter((stop) => this.drag.held || Math.sign(stop - from) === Math.sign(kc - from));
    return (onward?.length ? onward : this.stops)?.reduce((a, b) => (Math.abs(b - kc) < Math.abs(a - kc) ? b : a)) ?? kc;
  }

  /** @param {Range | null} range @param {PartRequest} request */
  show(range, request) {
    const { slider } = this;
    this.element.hidden = !range;
    if (!range) return;
    this.stops = range.stops;
    const reassigned = range.reassigned || (range.moves && (request.informed ?? "hubs") !== "hubs");
    slider.title = reassigned ? HELP_REASSIGNED : HELP;
    (reassigned ? ["all fully", "all single"] : ["all hubs", "no hubs"]).forEach((who, at) => setText(this.ends[at], who));
    const kc = range.fixed ?? Number(request.kc);
    // It reaches a kc past the network's degrees, and does not shrink under the hand.
    const reached = [...range.ends, kc, ...(this.network === String(range.ends) ? [Number(slider.min), Number(slider.max)] : [])].filter(Number.isFinite);
    const [low, high] = [Math.min(...reached), Math.max(...reached)];
    this.network = String(range.ends);
    if (slider.min !== `${low}` || slider.max !== `${high}`) this.valley = null;
    Object.assign(slider, { min: low, max: high, disabled: !range.moves });
    if (!Number.isNaN(kc) && slider.valueAsNumber !== kc) slider.valueAsNumber = kc;
    this.request = range.moves || range.fixed !== null ? { ...request, kc: String(range.fixed ?? request.kc) } : {};
    this.draw();
  }

  /**
   * @param {{degree: Int32Array, kc: Int16Array}} lane On screen, and following kc.
   * @param {string} asked The kc of its request.
   * @param {boolean} offering Whether auto may be offered.
   */
  showLane({ degree, kc }, asked, offering) {
    const hubs = degree.filter((k) => k > Number(asked)).length;
    const who = hubs < degree.length ? `${hubs} of ${degree.length}` : `All ${hubs}`;
    const [chosen, crowd] = [asked === "auto" ? kc[0] : undefined, offering && hubs >= NEARLY_ALL * degree.length ? `${who} are hubs.` : ""];
    if (chosen === this.chosen && crowd === this.crowd) return;
    Object.assign(this, { chosen, crowd });
    this.draw();
  }

  /** An adaptive threshold moves the thumb itself. @param {number | undefined} kc */
  follow(kc) {
    if (this.request.kc !== "adaptive" || this.drag.held || kc === undefined || this.slider.valueAsNumber === kc) return;
    this.slider.valueAsNumber = kc;
    this.draw();
  }

  /** @param {Valley | null | undefined} valley This seed's. @param {Valley | null | undefined} medians */
  showValley(valley = null, medians = null) {
    if (valley === this.valley && medians === this.medians) return;
    [this.valley, this.medians] = [valley, medians];
    this.draw();
  }

  draw() {
    const { slider, valley, medians, request } = this;
    const auto = request.kc === "auto";
    if (auto && this.chosen !== undefined && !this.drag.held) slider.valueAsNumber = this.chosen;
    const kc = slider.valueAsNumber;
    const adaptive = request.kc === "adaptive";
    const when = adaptive ? ", adaptive" : request.switch ? " at the start" : "";
    const said = !auto ? `kc = ${kc}` : this.chosen === undefined ? "auto kc" : `auto kc = ${this.chosen}`;
    setTerms(this.value, request.kc ? said + when : "kc does not apply", auto ? { "auto kc": "auto kc" } : { kc: "kc" });
    const ends = /** @type {[number, number]} */ ([Number(slider.min), Number(slider.max)]);
    const { picture, words } = valleyPlot(valley, medians?.values ? medians : null, ends, adaptive ? NaN : kc);
    this.plot.replaceChildren(...picture);
    this.offer.hidden = !this.crowd;
    setTerms(this.caption, this.crowd || words, { "Best kc": "best kc", "ends at": "best kc", seeds: "seed", seed: "seed" });
  }
}
