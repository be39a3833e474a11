// The room's own runs as one chart: a column for each swarm, and a dot for each run.
import { short } from "../common/data.js";
import { button, make } from "./parts.js";
import { several } from "./state.js";

/** @import { Chart, Column, Dot } from "./state.js" */

const MOST_TICKS = 7;
const LONGEST_LABEL = 34; // characters; a longer one, like a rule, stands in a list below the chart

/** The axis: logarithmic if the values span more than a factor of 20. `height` goes from 0 to 1. @param {Chart} chart */
function axisOf({ columns, goal, least }) {
  const all = [...columns.flatMap(({ dots }) => dots.map(({ value }) => value)), goal].filter((value) => value !== null).map((value) => value - least);
  const positive = all.filter((value) => value > 0);
  const log = all.every((value) => value >= 0) && Math.max(...positive) > 20 * Math.min(...positive);
  const scaled = log ? positive.map(Math.log10) : all.length ? all : [0];
  let [low, high] = [Math.min(...scaled), Math.max(...scaled)];
  const rough = (high - low || Math.abs(high) || 1) / (MOST_TICKS - 2);
  const step = log ? Math.ceil(rough) : /** @type {number} */ ([1, 2, 5, 10].map((m) => m * 10 ** Math.floor(Math.log10(rough))).find((one) => one >= rough));
  [low, high] = [step * Math.floor(low / step), step * Math.ceil(high / step)];
  if (high === low) high += step;
  const zero = log && positive.length < all.length; // it gets a line of its own, below the others
  if (zero) low -= step;
  const ticks = Array.from({ length: Math.round((high - low) / step) + 1 }, (_, k) => {
    const at = low + k * step;
    return { height: (at - low) / (high - low), text: zero && !k ? "0" : short(log ? 10 ** at : at, 6) };
  });
  const height = (/** @type {number} */ value) => Math.max(0, ((log ? Math.log10(value - least) : value - least) - low) / (high - low));
  return { log, ticks, height };
}

/** @param {number} height */
const raised = (height) => `bottom: ${(100 * height).toFixed(2)}%`;

/** @param {string} text */
const unseen = (text) => make("span", { class: "unseen" }, text);

/** One Tab stop for a column; the arrow keys go through its dots. @param {KeyboardEvent} event */
function moveFocus(event) {
  const dot = /** @type {HTMLElement} */ (event.target);
  const next = { ArrowUp: dot.nextElementSibling, ArrowDown: dot.previousElementSibling }[event.key];
  if (!(next instanceof HTMLButtonElement)) return;
  event.preventDefault();
  next.focus();
}

/** @param {Chart} chart @param {Column} column @param {(value: number) => number} height @param {(run: number[]) => void} fly */
function columnOf({ goal, maximize, least }, { label, median, successes, dots }, height, fly) {
  const heightOf = (/** @type {Dot} */ { value }) => (value === null ? Number(!maximize) : height(value));
  const marks = [...dots].sort((a, b) => heightOf(a) - heightOf(b)).map((dot, at) => {
    const reached = goal === null ? "" : dot.steps === null ? ", misses the goal" : `, reaches the goal at step ${dot.steps}`;
    const about = `${dot.name}${dot.simulated ? " (simulated)" : ""}: ${dot.value === null ? "no value" : short(dot.value, 5)}${reached}. Fly it.`;
    const across = 22 + 56 * ((dot.run[0] * 0.618034) % 1); // by seat, so that a dot stays where it landed
    return make("button", {
      class: `dot ${goal !== null && dot.steps === null ? "missed" : ""} ${dot.simulated ? "made-up" : ""}`, style: `${raised(heightOf(dot))}; left: ${across}%`,
      title: about, "aria-label": about, "data-name": dot.run.join(), tabindex: at === dots.length >> 1 ? 0 : -1, onclick: () => fly(dot.run),
    });
  });
  const middle = median !== null && make("span", { class: "median", style: raised(height(median)) });
  return make(
    "div", { class: "column", role: "group", "aria-label": label },
    make("div", { class: "dots", onkeydown: moveFocus }, middle, ...marks),
    make(
      "p", {}, make("b", { title: label }, label.replace(", ", "\n")),
      make("span", {}, unseen("median "), median === null ? "–" : `${least ? "+" : ""}${short(median - least)}`),
      make("span", {}, unseen(goal === null ? "runs " : "reach the goal "), goal === null ? String(dots.length) : `${successes} of ${dots.length}`),
    ),
  );
}

/** @param {Chart[]} charts @param {string} chosen Its problem. @param {(problem: string) => void} choose @param {(run: number[]) => void} fly */
export function poolParts(charts, chosen, choose, fly) {
  const chart = charts.find(({ problem }) => problem === chosen) ?? charts[0];
  if (!chart) return [make("p", { class: "empty" }, "Each of you has a seed of your own. Press “Send my run”, and it lands here as a dot.")];
  const { log, ticks, height } = axisOf(chart);
  const tabs = charts.slice(0, 6).map((one) => button(`${one.title} (${one.count})`, () => choose(one.problem), { "aria-pressed": String(one === chart), "data-name": one.problem }));
  const lines = ticks.map((tick) => make("span", { class: "tick", style: raised(tick.height) }, make("span", {}, tick.text)));
  const goal = chart.goal !== null && make("span", { class: "goal", style: raised(height(chart.goal)) }, make("span", {}, "goal"));
  const quantity = `Final best value${chart.least ? ` above the optimum, in ${chart.unit}` : ""}${log ? ", log scale" : ""}; ${chart.maximize ? "higher" : "lower"} is better.`;
  const long = chart.columns.filter(({ label }) => label.length > LONGEST_LABEL);
  const named = (/** @type {Column} */ column) => (long.includes(column) ? { ...column, label: `Swarm ${long.indexOf(column) + 1}` } : column);
  const key = chart.goal === null ? "" : " Filled dots reach the goal.";
  return [
    charts.length > 1 && make("div", { class: "tabs" }, ...tabs),
    make("p", { class: "caption" }, make("b", {}, `${chart.title}. `), `${quantity}${key} Click a dot to fly it.`,
      chart.leftOut > 0 && ` ${several(chart.leftOut, "run")} with rare settings are left out.`),
    make("div", { class: `pool ${chart.count > 150 ? "dense" : ""}`, style: `--columns: ${chart.columns.length}` }, make("div", { class: "grid", "aria-hidden": "true" }, ...lines, goal),
      make("p", { class: "rows", "aria-hidden": "true" }, make("span", {}, "median"), make("span", {}, chart.goal === null ? "runs" : "at goal")),
      ...chart.columns.map((column) => columnOf(chart, named(column), height, fly))),
    long.length > 0 && make("ul", { class: "long" }, ...long.map((column) => make("li", {}, make("b", {}, `${named(column).label}: `), column.label))),
  ];
}
