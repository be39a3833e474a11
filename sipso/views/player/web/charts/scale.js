// How values become heights on a chart, and which of them get a tick.
import { short } from "../common/data.js";
import { multiples, niceStep } from "../common/paint.js";

/**
 * @typedef {[height: number, label: string]} Tick
 * @typedef {object} Scale
 * @property {string} name
 * @property {boolean} floor Whether zeros occur that lie below every height.
 * @property {(value: number) => number} height NaN for what is not drawn; −∞ for the floor.
 * @property {(low: number, high: number) => [number, number]} widen Room around those heights.
 * @property {(low: number, high: number, count: number) => Tick[]} ticks The roundest come first.
 */

const NARROWEST = 1e-3; // of the values' size; a narrower axis would need labels too long to read
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** @param {number} value */
function label(value) {
  const power = /^(-?)1e([-+])(\d+)$/.exec(value.toExponential());
  if (!power || Number(power[3]) < 3) return short(value, 6);
  const digits = [...power[3]].map((digit) => RAISED[Number(digit)]).join("");
  return `${power[1] && "−"}10${power[2] === "-" ? "⁻" : ""}${digits}`;
}

/** @param {number} low @param {number} high @param {number} count @returns {number[]} */
const evenly = (low, high, count) => multiples(low, high, niceStep(high / 2 - low / 2, (count + 2) / 2));

/** @param {number} low @param {number} high @param {number} count @param {number[]} leads @returns {number[]} */
function decades(low, high, count, leads) {
  const step = Math.ceil((high - low) / count);
  /** @type {number[]} */
  const powers = multiples(Math.floor(low), high, step < 5 ? step : niceStep(high - low, count + 2));
  return leads.flatMap((lead) => powers.map((power) => Number(`${lead}e${power}`)));
}

/** A tick stands where its label says, however that was rounded. @param {number[]} values @param {Scale["height"]} height @returns {Tick[]} */
const placed = (values, height) => values.map((value) => Number(value.toPrecision(6))).map((value) => [height(value), label(value)]);

/** @param {number} low @param {number} high @param {number} least @returns {[number, number]} */
function padded(low, high, least) {
  const margin = Math.max(0.05 * (high - low), (least - (high - low)) / 2);
  return [low - margin, high + margin];
}

/** @param {boolean} floor @returns {Scale} */
function logarithmic(floor) {
  /** @type {Scale["height"]} */
  const height = (value) => (value < Infinity ? Math.log10(value) : NaN);
  return {
    name: "log scale", floor, height,
    widen: (low, high) => padded(low, high, NARROWEST / Math.LN10),
    ticks: (low, high, count) => placed(high - low > 0.8
      ? decades(low, high, count, high - low > 2.2 ? [1] : [1, 5, 2])
      : evenly(10 ** low, Math.min(10 ** high, Number.MAX_VALUE), count), height),
  };
}

/** Linear within `unit` of zero, and logarithmic beyond. @param {number} unit @returns {Scale} */
function signed(unit) {
  /** @type {Scale["height"]} */
  const height = (value) => (Number.isFinite(value) ? Math.asinh(value / unit) : NaN);
  /** @param {number} at */
  const value = (at) => Math.sign(at) * Math.min(Math.abs(unit * Math.sinh(at)), Number.MAX_VALUE);
  return {
    name: "signed log scale", floor: false, height,
    widen: (low, high) => padded(low, high, NARROWEST * Math.min(1, Math.max(-low, high)) || 1),
    ticks(low, high, count) {
      if (high - low < 3) return placed(evenly(value(low), value(high), count), height);
      const first = Math.floor(Math.log10(unit));
      const sizes = decades(first, first + 8, 9, [1]).reverse();
      return placed([0, ...sizes.flatMap((size) => [size, -size])], height);
    },
  };
}

/** For finite values between these two. @param {number} least @param {number} most @returns {Scale} */
export function scaleFor(least, most) {
  if (!(least < 0)) return logarithmic(least === 0);
  const sizes = [-least, Math.abs(most)];
  return signed(Math.max(Math.min(...sizes), 1e-6 * Math.max(...sizes), 1e-300));
}

/** @param {Tick[]} ticks @returns {Scale} */
export const linear = (ticks) => ({
  name: "", floor: false, height: (value) => value, widen: (low, high) => padded(low, high, 1), ticks: () => ticks,
});
