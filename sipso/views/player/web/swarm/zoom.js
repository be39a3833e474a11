// The user's own zoom into the camera's view. One serves all lanes, so they keep their scale.
import { clamp } from "../common/data.js";
import { shortcutOf } from "../common/keys.js";

/**
 * @typedef {{left: number, top: number, width: number, height: number}} Area
 * @typedef {[number, number]} Pair
 */

const DEEPEST = 16; // points.py keeps no finer detail
const DRAG = 5; // pixels that a click may slip
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5, 0: 0 };
/** @type {Record<string, Pair>} */
const PAN_KEYS = { w: [0, 1], a: [1, 0], s: [0, -1], d: [-1, 0] };
const TAKES_KEYS = "input:not([type=range], [type=checkbox]), textarea, select, [role=dialog]";

export class Zoom {
  factor = 1;
  /** @type {Pair} the middle of the view, rightwards and downwards, in the camera's reach */
  middle = [0, 0];
  /** @type {Area} where each lane is drawn on its canvas */
  area = { left: 0, top: 0, width: 1, height: 1 };
  subject = "";

  /** @param {() => void} changed @param {AbortSignal} signal */
  constructor(changed, signal) {
    this.changed = changed;
    addEventListener("keydown", (event) => this.press(event), { signal });
  }

  /** It lasts for as long as the same thing is looked at. @param {string} subject @param {Area} area */
  aim(subject, area) {
    if (subject !== this.subject) this.factor = 1;
    Object.assign(this, { subject, area });
    this.confine();
  }

  confine() {
    const { width, height } = this.area;
    [width, height].forEach((side, axis) => {
      const room = (side / Math.min(width, height)) * (1 - 1 / this.factor);
      this.middle[axis] = clamp(this.middle[axis], -room, room);
    });
  }

  /** @returns {Pair} */
  get centre() {
    const { left, top, width, height } = this.area;
    return [left + width / 2, top + height / 2];
  }

  /** Zooms, and brings what lay at one pixel to another. @param {number} times @param {Pair} from @param {Pair} to */
  move(times, from = this.centre, to = from) {
    const radius = Math.min(this.area.width, this.area.height) / 2;
    const factor = this.factor * times < 1.01 && times < 1 ? 1 : Math.min(this.factor * times, DEEPEST);
    this.centre.forEach((centre, axis) => {
      this.middle[axis] += ((from[axis] - centre) / this.factor - (to[axis] - centre) / factor) / radius;
    });
    this.factor = factor;
    this.confine();
    this.changed();
  }

  reset() {
    this.move(0);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const [target] = event.composedPath();
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (target instanceof Element && target.closest(TAKES_KEYS)) return;
    const [x, y] = this.centre;
    const key = shortcutOf(event);
    const way = PAN_KEYS[key];
    if (key in ZOOM_KEYS) this.move(ZOOM_KEYS[key]);
    else if (way) this.move(1, [x, y], [x + 40 * way[0], y + 40 * way[1]]);
  }

  /** The plain wheel and one finger's vertical swipe are left to the page. @param {HTMLCanvasElement} canvas */
  attach(canvas) {
    /** @type {Map<number, Pair>} */
    const held = new Map();
    let dragged = false;
    /** @param {MouseEvent} event @returns {Pair} */
    const place = (event) => {
      const { x, y } = canvas.getBoundingClientRect();
      return [event.clientX - x, event.clientY - y];
    };
    /** @returns {{at: Pair, gap: number}} */
    const fingers = () => {
      const [a, b = a] = held.values();
      return { at: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], gap: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
    };
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a touchpad's pinch sets ctrlKey too
      event.preventDefault();
      this.move(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 10 : 1), -30, 30) / 100), place(event));
    }, { passive: false });
    canvas.addEventListener("dblclick", (event) => this.move(event.shiftKey ? 0.5 : 2, place(event)));
    canvas.addEventListener("touchmove", (event) => {
      if (event.targetTouches.length > 1 && event.cancelable) event.preventDefault();
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      if (!held.size) dragged = false;
      held.set(event.pointerId, place(event));
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!held.has(event.pointerId) || (held.size === 1 && this.factor === 1)) return;
      const [before, [x, y]] = [fingers(), place(event)];
      dragged ||= held.size > 1 || Math.hypot(x - before.at[0], y - before.at[1]) > DRAG;
      if (!dragged) return;
      held.set(event.pointerId, [x, y]);
      const after = fingers();
      this.move(after.gap / before.gap, before.at, after.at);
    });
    canvas.addEventListener("lostpointercapture", (event) => held.delete(event.pointerId));
    canvas.addEventListener("click", (event) => dragged && event.stopImmediatePropagation(), { capture: true });
  }
}
