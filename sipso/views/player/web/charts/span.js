// Which part of the run the charts show, and the control that chooses it.
import { locate, mix } from "../common/data.js";
import { el } from "../common/paint.js";

/** @typedef {"so far" | "recent" | "whole run"} Span */

const FIRST = 10; // iterations on the axis before it starts to grow
const EASING = 12; // frames over which an axis makes room for what is coming
/** @type {[Span, string][]} */
const SPANS = [
  ["so far", "The charts grow with the run"],
  ["recent", "The charts show the recent past, magnified"],
  ["whole run", "The charts show the run to its end"],
];

export class SpanControl {
  /** @param {(span: Span) => void} choose */
  constructor(choose) {
    /** @type {HTMLButtonElement[]} */
    this.buttons = SPANS.map(([span, title]) => el("button", { title, onclick: () => (this.show(span), choose(span)) }, span));
    this.element = el("div", { class: "span", role: "group", "aria-label": "Iterations in the charts" }, ...this.buttons);
  }

  /** @param {Span} span */
  show(span) {
    for (const button of this.buttons) button.ariaPressed = String(button.textContent === span);
  }
}

/** 100 iterations, or more where a long run is thinned. @param {Int32Array} iterations */
const recentLength = (iterations) => Math.max(100, (iterations[iterations.length - 1] - iterations[0]) / 20);

/** The iterations at an axis's two ends. @param {Span} span @param {Int32Array} iterations @param {number} now */
export function across(span, iterations, now) {
  const [first] = iterations;
  const last = Math.max(iterations[iterations.length - 1], first + 1);
  const to = span === "whole run" ? last : Math.max(now, Math.min(first + FIRST, last));
  return [span === "recent" ? Math.max(first, to - recentLength(iterations)) : first, to];
}

/**
 * The least and greatest heights to make room for; not finite if there are none. They depend on the
 * playhead alone, and are a mean over the frames to come, so they move smoothly and never lag.
 * @param {Span} span @param {Int32Array} iterations @param {number} position
 * @param {Float64Array} lows @param {Float64Array} highs Of each frame.
 */
export function upward(span, iterations, position, lows, highs) {
  const last = iterations.length - 1;
  /** @param {number} frame */
  const oldest = (frame) => locate(last + 1, (/** @type {number} */ k) => iterations[k], across(span, iterations, iterations[frame])[0]);
  /** @param {Float64Array} heights @param {number} sign @param {number} frame */
  const eased = (heights, sign, frame) => {
    let [sum, count] = [0, 0];
    for (let ahead = 0; ahead < EASING; ahead++) {
      const end = span === "whole run" ? last : Math.min(frame + ahead + 1, last);
      let extreme = -Infinity;
      for (let k = oldest(Math.max(0, frame + ahead - EASING)); k <= end; k++) extreme = Math.max(extreme, sign * heights[k]);
      if (extreme > -Infinity) [sum, count] = [sum + extreme, count + 1];
    }
    return (sign * sum) / count;
  };
  const frame = Math.floor(position);
  return /** @type {const} */ ([[lows, -1], [highs, 1]]).map(([heights, sign]) => {
    const [now, next] = [frame, Math.min(frame + 1, last)].map((at) => eased(heights, sign, at));
    return Number.isNaN(next) ? now : mix(now, next, position - frame);
  });
}
