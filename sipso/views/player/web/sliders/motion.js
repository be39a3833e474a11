// The Motion panel: inertia and the pulls, as sliders and as a point on the stability map.
import { mix, short } from "../common/data.js";
import { Drag } from "./drag.js";
import { el, legendKey, roleLook, setText } from "../common/paint.js";
import { StabilityMap } from "./stability.js";

/** @import { Edits } from "../requests/controller.js" */
/** @import { PartRequest } from "../requests/source.js" */
/** @import { Shading } from "./stability.js" */
/**
 * @typedef {{name: string, label: string, help: string, usual: string, range: [number, number] | null, choices: string[]}} Control
 * @typedef {{label: string, help: string, words: Record<string, string>, hubless: boolean}} Preset
 * @typedef {{controls: Control[], presets: Preset[]}} MotionControls `motion_controls` in motion.py.
 * @typedef {{offer: MotionControls | null, request: PartRequest, shading?: Shading | null}} Motion What controller.js says of it.
 */

/** @param {number} value */
const rounded = (value) => String(Number(value.toFixed(2)));

export class MotionView {
  /** @type {{control: Control, input: HTMLInputElement, value: HTMLElement}[]} */
  rows = [];
  /** @type {[Preset, HTMLElement][]} */
  buttons = [];
  built = "";
  share = 0.5; // of the pull that is c1, when a drag of the point began
  dragging = false;
  drag = new Drag(() => this.change({}, true));

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.map = new StabilityMap((inertia, pull, atRest) => this.movePoint(inertia, pull, atRest));
    this.surface = this.map.surface;
    this.status = el("span", { class: "status" });
    this.presets = el("div", { class: "presets" });
    this.fields = el("div", { class: "fields" });
    this.legend = el("div", { class: "legend" });
    const onchange = () => player.setOption("shading", this.shade.checked);
    /** @type {HTMLInputElement} */
    this.shade = el("input", { type: "checkbox", onchange });
    this.shadeText = el("span");
    const title = "Run this seed in every cell of the map, and colour the cells by where it ends";
    this.shadeRow = el("label", { class: "shade", title }, this.shade, this.shadeText);
    this.title = el("h2");
    this.element = el(
      "div", { class: "panel motion" }, el("div", { class: "head" }, this.title, this.status),
      this.legend, this.surface.box, this.shadeRow, this.fields, this.presets,
    );
  }

  /** @returns {Motion} */
  get motion() {
    return this.player.motion;
  }

  /** As the user has set it, which the scene may not have reached yet. @param {string} name @returns {string} */
  word(name) {
    const { offer, request } = this.motion;
    const control = offer?.controls.find((one) => one.name === name);
    return control ? request[name] ?? control.usual : this.player.scene.stability.run[name];
  }

  /** @param {Edits} edits @param {boolean} atRest @param {boolean} [hubless] For a preset. */
  change(edits, atRest, hubless) {
    this.player.send({ type: "motion", edits, atRest, hubless });
  }

  /** @param {number} inertia @param {number} pull @param {boolean} atRest */
  movePoint(inertia, pull, atRest) {
    if (!this.motion.offer) return;
    const [c1, c2] = ["c1", "c2"].map((name) => Number(this.word(name)));
    if (!this.dragging) this.share = c1 + c2 ? c1 / (c1 + c2) : 0.5;
    this.dragging = !atRest;
    this.change({ inertia: rounded(inertia), c1: rounded(this.share * pull), c2: rounded((1 - this.share) * pull) }, atRest);
  }

  /** @param {Control} control */
  field(control) {
    const { name, label, help, usual, range, choices } = control;
    // The top of a range whose usual value is none, as the speed limit's, stands for none.
    const read = () => (input.value === usual || (usual === "none" && Number(input.value) === range?.[1]) ? null : input.value);
    const attributes = { "aria-label": label, oninput: () => this.change({ [name]: read() }, !this.drag.held) };
    /** @type {HTMLInputElement} */
    const input = range
      ? el("input", { ...attributes, type: "range", min: range[0], max: range[1], step: 0.01 })
      : el("select", attributes, ...choices.map((value) => el("option", { value }, value.replace("-", " "))));
    if (range) this.drag.watch(input);
    const value = el("span", { class: "value" });
    this.rows.push({ control, input, value });
    return el("label", { title: help, class: range ? "slid" : "chosen" }, el("span", {}, label), input, range && value);
  }

  /** @param {MotionControls} offer */
  build({ controls, presets }) {
    const usual = Object.fromEntries(controls.map(({ name }) => [name, null]));
    this.rows = [];
    this.fields.replaceChildren(...controls.map((control) => this.field(control)));
    this.buttons = presets.map((preset) => [preset, el("button", {
      title: preset.help, onclick: () => this.change({ ...usual, ...preset.words }, true, preset.hubless),
    }, preset.label)]);
    this.presets.replaceChildren(...this.buttons.map(([, button]) => button));
  }

  load() {
    const { scene: { stability, lanes: [lane] }, theme, options } = this.player;
    const { offer, shading } = this.motion;
    const built = JSON.stringify(offer);
    if (built !== this.built) this.build(offer ?? { controls: [], presets: [] });
    this.built = built;
    this.element.classList.toggle("mapless", !stability.edges);
    setText(this.title, stability.edges ? "Stability map" : "Motion");
    this.shadeRow.hidden = !offer || !stability.edges;
    if (!stability.edges) {
      this.legend.replaceChildren("The stability map is left out: its theory is of the paper's rules.");
      return;
    }
    this.shade.checked = Boolean(options.shading);
    const [best, worst] = Array.from(shading?.ends ?? [], (value) => short(value, 2));
    setText(this.shadeText, shading ? `Real runs end at ${best} (green) to ${worst}` : options.shading ? "Running this seed in every cell…" : "Shade by real runs");
    const [single, full] = lane.standing ? ["single-informed one", "fully informed one"] : ["non-hub", "hub"];
    this.legend.replaceChildren(...[`edge for a ${single}`, `for a ${full}, k = ${stability.degree}`].map((label, hub) =>
      legendKey(label, { color: roleLook(theme, hub).color, width: 2.5, pattern: hub ? [7, 4] : [], shape: null, stroke: null })));
    this.map.load(theme, stability, shading, lane.standing ? `k = ${stability.degree}` : "hub");
    this.surface.canvas.classList.toggle("live", Boolean(offer));
  }

  draw() {
    const { theme, scene, iteration } = this.player;
    const [start, end = start] = this.word("inertia").split(":").map(Number);
    const now = mix(start, end, iteration / scene.iterations.at(-1));
    const pull = Number(this.word("c1")) + Number(this.word("c2"));
    if (scene.stability.edges) this.map.draw(theme, [start, now, end], pull);
    setText(this.status, scene.stability.edges ? `w = ${short(now, 2)}, pull ${short(pull)}` : "");
    for (const { control: { name, range }, input, value } of this.rows) {
      const word = this.word(name);
      const place = !range ? word : rounded(name === "inertia" ? now : word === "none" ? range[1] : Number(word));
      if (input.value !== place) input.value = place;
      if (range) setText(value, word === "none" ? word : word.split(":").map((part) => short(Number(part))).join("→"));
    }
    for (const [{ words }, button] of this.buttons) {
      const on = String(this.rows.every(({ control: { name, usual } }) => this.word(name) === (words[name] ?? usual)));
      if (button.ariaPressed !== on) button.ariaPressed = on;
    }
  }

  describe() {
    this.surface.describe(`The plane of inertia and pull, with the edges of stability. This run has ${this.status.textContent}.`);
  }
}
