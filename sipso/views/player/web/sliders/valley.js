// The plot over the kc slider: where many seeds end at each kc, and faintly where this one does.
import { scaleFor } from "../charts/scale.js";
import { clamp, short } from "../common/data.js";

/**
 * @typedef {object} Valley `valley` or `medians` in other_runs.py.
 * @property {number} first The kc of the first value.
 * @property {Float64Array} values
 * @property {Float64Array} losses Lower is better, and what differs only by rounding is level.
 * @property {number} [digits] That a value needs.
 * @property {number} [seeds]
 */

const MOST_DOTS = 40;
const FLOOR = 0.25; // of the valley's depth
const STRETCH = 0.3; // of that depth, which this seed may add to the plot at each end

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Element[]} children */
function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {number[]} values */
const range = (values) => [Math.min(...values.filter(Number.isFinite)), Math.max(...values.filter(Number.isFinite))];

/** On one log scale, with zeros a little below all else. @param {number[][]} rows */
function heightsOf(rows) {
  const [least, most] = range(rows.flat());
  const heights = rows.map((row) => row.map(scaleFor(least, most).height));
  const [low, high] = range(heights.flat());
  return heights.map((row) => row.map((height) => (height === -Infinity ? (low < Infinity ? low - 0.2 * (high - low || 1) : 0) : height)));
}

/** @param {Valley | null} own @param {Valley | null} medians @param {[number, number]} ends @param {number} kc NaN if it moves by itself. */
export function valleyPlot(own, medians, [first, last], kc) {
  const count = last - first + 1;
  /** Past its own ends, kc changes nothing. @param {Valley | null} valley @param {"values" | "losses"} row */
  const spread = (valley, row) => Array.from({ length: valley ? count : 0 }, (_, at) => valley?.[row][clamp(first + at - valley.first, 0, valley.values.length - 1)] ?? NaN);
  const [faint, strong] = heightsOf([spread(own, "losses"), spread(medians, "losses")]);
  const [least, most] = range(medians ? strong : faint);
  const [lowest, highest] = range([...faint, ...strong]);
  const depth = most - least;
  const [low, high] = depth ? [Math.max(lowest, least - STRETCH * depth), Math.min(highest, most + STRETCH * depth)] : [lowest, highest];
  const x = (/** @type {number} */ at) => `${(100 * at) / (count - 1)}%`;
  const y = (/** @type {number} */ height) => `${high > low ? (100 * (high - height)) / (high - low) : 50}%`;
  const known = (/** @type {number[]} */ row) => [...row.keys()].filter((at) => Number.isFinite(row[at]));
  /** @param {number[]} row @param {string} kind */
  const line = (row, kind) => svg("g", { class: kind }, ...known(row).flatMap((at, k, all) =>
    (k ? [svg("line", { x1: x(all[k - 1]), y1: y(row[all[k - 1]]), x2: x(at), y2: y(row[at]) })] : [])));
  const dotted = medians ? strong : faint;
  const dots = known(dotted).filter((at) => count <= MOST_DOTS || at === kc - first).map((at) =>
    svg("circle", { cx: x(at), cy: y(dotted[at]), ...(at === kc - first ? { class: "here", r: "0.32em" } : { r: medians ? "0.16em" : 0 }) }));
  const picture = [svg("svg", { class: "cut" }, line(faint, "own")), svg("svg", {}, line(strong, "medians"), ...dots)];
  if (!medians) {
    const words = !own ? "" : Number.isNaN(kc) ? "This seed at each fixed kc" : `This seed ends at ${short(spread(own, "values")[kc - first], own.digits)}`;
    return { picture, words };
  }
  const floor = known(strong).filter((at) => strong[at] <= least + FLOOR * depth).map((at) => first + at);
  const where = [...new Set([floor[0], floor.at(-1)])].join(" to ");
  return { picture, words: depth ? `Best kc in ${medians.seeds} seeds: ${where}` : `${medians.seeds} seeds end level at every kc` };
}
