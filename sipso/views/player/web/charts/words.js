// What a chart's title and values mean.
import { short } from "../common/data.js";

/** @typedef {{least?: number, unit?: string}} Counted A chart, whose values may be an excess over `least`. */

/** @type {import("../glossary/terms.js").Terms} */
export const CHART_TERMS = {
  "Diversity σ": "diversity σ", "F(k)": "F(k)", Fitness: "fitness F", F_mean: "F_mean", optimum: "excess", iteration: "iteration",
};

/** An excess has a plus and a unit, so that it does not pass for the function's value. @param {Counted} chart @param {number} value @param {number} [digits] */
export const amount = ({ least, unit }, value, digits) => (least && Number.isFinite(value) ? `+${short(value, digits)} ${unit}` : short(value, digits));

/** @param {Counted} chart @param {number} value */
export const degreeValue = (chart, value) => `F(k) = ${chart.least ? "optimum " : ""}${amount(chart, value, 5)}`;

/** @param {Counted} chart @param {boolean} maximize */
export function fitnessMeaning({ least, unit }, maximize) {
  return least ? `excess over the optimum, which is ${short(least, 5)} ${unit}` : `the function's value; ${maximize ? "higher" : "lower"} is better`;
}
