// Handles over a drawing's discs, to move, size, add and remove them by hand or by keys.
import { clamp } from "../common/data.js";
import { el, setText } from "../common/paint.js";

/** @import { Sheet } from "./kinds.js" */
/** @import { Disc, Lines, Point } from "./lines.js" */
/** @typedef {{word: string, noun: string, most: number, radii: Point}} DiscsOffer The address's word that holds them, and their limits. */

const [GRID, STEP] = [20, 0.1]; // places to a unit; what a key changes
/** @type {Record<string, Disc>} */
const KEYS = {
  ArrowLeft: [-1, 0, 0], ArrowRight: [1, 0, 0], ArrowUp: [0, 1, 0], ArrowDown: [0, -1, 0], "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
};

/** Those of the address, which are ahead of the scene's while one is dragged. @param {any} player @param {Lines} lines @returns {Disc[]} */
export function discsNow({ scene, motion }, lines) {
  /** @type {string | undefined} */
  const text = scene.discs && motion.request[scene.discs.word];
  if (!text) return lines.discs;
  return text === "none" ? [] : text.split(",").map((disc) => /** @type {Disc} */ (disc.split(":").map(Number)));
}

export class DiscEditor {
  /** @type {Disc[]} */
  discs = [];
  /** @type {Point[]} */
  limits = [];
  chosen = -1;
  unit = 1; // in pixels
  shown = "";

  /** @param {any} player @param {Lines} lines */
  constructor(player, lines) {
    this.player = player;
    /** @type {DiscsOffer} */
    this.offer = player.scene.discs;
    this.limits = [/** @type {Point} */ (lines.drawing?.ends.map(([x]) => x)), lines.box, this.offer.radii];
    /** @type {HTMLElement} */
    this.handles = el("div", { class: "handles" });
    /** @param {string} label @param {() => void} onclick @returns {HTMLButtonElement} */
    const button = (label, onclick) => el("button", { onclick }, label);
    this.adding = button(`Add a ${this.offer.noun}`, () => this.add());
    this.ofChosen = [button("Smaller", () => this.nudge(KEYS["-"])), button("Larger", () => this.nudge(KEYS["+"])), button("Remove", () => this.remove())];
    this.resetting = button("Reset", () => {
      this.chosen = -1;
      this.tell(null, true);
    });
    this.hint = el("span", { class: "note" });
    this.tools = el("div", { class: "disc-tools" }, this.hint, ...this.ofChosen, this.adding, this.resetting);
  }

  /** @param {Disc[] | null} discs Null brings the first ones back. @param {boolean} atRest */
  tell(discs, atRest) {
    this.discs = discs ?? this.discs;
    const text = discs && (discs.map((disc) => disc.join(":")).join() || "none");
    this.player.send({ type: "edit", edits: { [this.offer.word]: text }, atRest });
  }

  /** @param {number[]} disc @param {boolean} atRest */
  change(disc, atRest) {
    const held = /** @type {Disc} */ (disc.map((value, at) => clamp(Math.round(GRID * value) / GRID, ...this.limits[at])));
    this.tell(this.discs.map((old, at) => (at === this.chosen ? held : old)), atRest);
  }

  /** @param {Disc} way */
  nudge(way) {
    this.change(this.discs[this.chosen].map((value, at) => value + STEP * way[at]), true);
  }

  /** Where it is clear of the others, and near the middle of the way. */
  add() {
    const [[left, right]] = this.limits;
    const places = Array.from({ length: 9 * 7 }, (_, at) => [left + ((right - left) * (1 + (at % 9))) / 10, Math.floor(at / 9) - 3]);
    const scores = places.map(([x, y]) => Math.min(0.8, ...this.discs.map(([a, b, radius]) => Math.hypot(x - a, y - b) - radius)) - 0.1 * Math.abs(y) - 0.001 * Math.abs(2 * x - left - right));
    this.chosen = this.discs.push([0, 0, 0]) - 1;
    this.change([...places[scores.indexOf(Math.max(...scores))], 0.6], true);
    this.fitHandles()[this.chosen].focus();
  }

  remove() {
    this.tell(this.discs.filter((_, at) => at !== this.chosen), true);
    this.chosen = -1;
    this.adding.disabled = false;
    this.adding.focus();
  }

  /** @param {number} index @returns {HTMLElement} */
  handle(index) {
    /** @type {{disc: Disc, x: number, y: number} | null} */
    let held = null;
    /** @param {PointerEvent} event @param {boolean} atRest */
    const drag = ({ clientX, clientY }, atRest) => {
      if (!held) return;
      const { disc: [x, y, radius] } = held;
      if (clientX !== held.x || clientY !== held.y || this.discs[index].join() !== held.disc.join()) {
        this.change([x + (clientX - held.x) / this.unit, y - (clientY - held.y) / this.unit, radius], atRest);
      }
      if (atRest) held = null;
    };
    const choose = () => {
      this.chosen = index;
      this.player.invalidate();
    };
    const handle = el("button", {
      class: "handle", "data-arrows": true, title: "Drag it. Keys: arrows, + and −, Delete.", onfocus: choose,
      onpointerdown: (/** @type {PointerEvent} */ event) => {
        choose();
        held = { disc: this.discs[index], x: event.clientX, y: event.clientY };
        handle.setPointerCapture(event.pointerId);
      },
      onpointermove: (/** @type {PointerEvent} */ event) => drag(event, false),
      onpointerup: (/** @type {PointerEvent} */ event) => drag(event, true),
      onpointercancel: () => {
        held = null;
        this.tell(this.discs, true);
      },
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (event.ctrlKey || event.metaKey || event.altKey) return;
        if (event.key in KEYS) this.nudge(KEYS[event.key]);
        else if (["Delete", "Backspace"].includes(event.key)) this.remove();
        else return;
        event.preventDefault();
      },
    });
    return handle;
  }

  fitHandles() {
    const { handles, discs } = this;
    while (handles.children.length > discs.length) handles.lastChild?.remove();
    while (handles.children.length < discs.length) handles.append(this.handle(handles.children.length));
    return /** @type {HTMLElement[]} */ ([...handles.children]);
  }

  /** @param {Sheet} sheet @param {Disc[]} discs */
  show({ x, y, area }, discs) {
    const { noun, most, word } = this.offer;
    if (this.chosen >= discs.length) this.chosen = -1;
    const edited = Boolean(this.player.motion.request[word]);
    const state = JSON.stringify([area, discs, this.chosen, edited]);
    this.discs = [...discs];
    if (state === this.shown) return;
    [this.shown, this.unit] = [state, x(1) - x(0)];
    this.handles.style.cssText = `left: ${area.left}px; top: ${area.top}px; width: ${area.width}px; height: ${area.height}px`;
    this.fitHandles().forEach((handle, at) => {
      const [a, b, radius] = discs[at];
      handle.style.cssText = `left: ${x(a) - area.left}px; top: ${y(b) - area.top}px; --size: ${2 * radius * this.unit}px`;
      handle.ariaLabel = `${noun} ${at + 1}, at ${a}, ${b}, of radius ${radius}`;
      handle.classList.toggle("chosen", at === this.chosen);
    });
    for (const button of this.ofChosen) button.hidden = this.chosen < 0;
    setText(this.hint, this.chosen < 0 && discs.length ? `Drag a ${noun}.` : "");
    this.adding.disabled = discs.length >= most;
    this.resetting.hidden = !edited;
  }
}
