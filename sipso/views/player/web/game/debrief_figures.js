// The debrief's pictures. Each is 400 units wide, and grows with its column, words and all.
import { make } from "../class/parts.js";

/** @typedef {{value: number, low: number, high: number}} Estimate */
/** @typedef {{depth: number, runs: number[], beaten: number, tied: number, better: number, found: number}} Standing */

/** @param {string} tag @param {Record<string, any>} attributes @param {...(Node | string)} children */
function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {number} height @param {string} label @param {Node[]} children */
const picture = (height, label, children) => shape("svg", { viewBox: `0 0 400 ${height}`, role: "img", "aria-label": label }, ...children);
/** @param {number} x @param {number} y @param {string} words */
const text = (x, y, words, anchor = "middle", kind = "") => shape("text", { x, y, "text-anchor": anchor, class: kind }, words);
/** @param {number} x @param {number} y @param {string} words */
const upright = (x, y, words) => shape("text", { transform: `translate(${x} ${y}) rotate(-90)`, "text-anchor": "middle" }, words);
/** @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
const line = (x1, y1, x2, y2, kind = "rule") => shape("line", { x1, y1, x2, y2, class: kind });
/** @param {number} low @param {number} high @param {number} from @param {number} to */
const scale = (low, high, from, to) => (/** @type {number} */ value) => from + ((value - low) / (high - low)) * (to - from);
/** @param {number} value @param {number} low @param {number} high */
const within = (value, low, high) => Math.min(Math.max(value, low), high);
/** @param {number} value */
export const signed = (value, digits = 2) => String(Number(value.toFixed(digits)) ? value.toFixed(digits) : (0).toFixed(digits)).replace("-", "−");
/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** A hub is a diamond and a non-hub a disc. @param {number} x @param {number} y @param {boolean} hub @param {number} size */
function mark(x, y, hub, size) {
  const [far, kind] = [1.3 * size, hub ? "as-hub" : "as-non-hub"];
  return hub ? shape("path", { d: `M${x - far} ${y}L${x} ${y - far}L${x + far} ${y}L${x} ${y + far}z`, class: kind }) : shape("circle", { cx: x, cy: y, r: size, class: kind });
}

/** The middle of a name beside a point of the map, where it hides the fewest marks. @param {number} x @param {number} y @param {number[][]} taken */
function clearPlace(x, y, taken) {
  const around = [1, 1.4].flatMap((far) => [[0, -40], [0, 40], [70, 0], [-70, 0]].map(([right, down]) => [within(x + far * right, 56, 344), within(y + far * down, 26, 374)]));
  const hidden = (/** @type {number[]} */ [a, b]) => [[x, y], ...taken].filter(([c, d]) => Math.abs(a - c) < 52 && Math.abs(b - d) < 22).length;
  return around.reduce((best, one) => (hidden(one) < hidden(best) ? one : best));
}

/**
 * The map in bands of ten. It is the deepest of its hollows, so a band is a disc for each.
 * @param {any} data
 */
export function uncoveredMap({ hollows, me, bests, tries: everyones }) {
  const [x, y] = [scale(0, 1, 14, 386), scale(0, 1, 386, 14)];
  const bands = [2, 10, 20, 30, 40, 50, 60, 68, 80, 90].flatMap((level) => hollows.filter((/** @type {any} */ one) => one.depth > level).map((/** @type {any} */ one) =>
    shape("circle", { cx: x(one.x), cy: y(one.y), r: 372 * one.width * Math.sqrt(2 * Math.log(one.depth / level)), style: `fill: color-mix(in srgb, var(--deep) ${level}%, var(--shallow))` })));
  const ground = shape("svg", { x: 14, y: 14, width: 372, height: 372, viewBox: "14 14 372 372" }, shape("rect", { width: 400, height: 400, class: "ground" }), ...bands);
  /** @type {{x: number, y: number, own: boolean}[]} */
  const tries = me?.tries ?? [];
  /** @type {number[][]} */
  const taken = (me ? tries.map((one) => [one.x, one.y]) : bests).map((/** @type {number[]} */ [across, up]) => [x(across), y(up)]);
  const names = ["well", "basin"].map((name, at) => {
    const [across, down] = clearPlace(x(hollows[at].x), y(hollows[at].y), taken);
    taken.push([across - 28, down], [across + 28, down]);
    return text(across, down + 5, `${name}: ${hollows[at].depth}`, "middle", "place");
  });
  const marks = me
    ? [shape("polyline", { points: tries.map((one) => `${x(one.x)},${y(one.y)}`).join(" "), class: "trail" }),
      ...tries.map((one, at) => shape("g", { class: one.own ? "tried" : "tried silent" }, mark(x(one.x), y(one.y), me.role === "hub", 10), text(x(one.x), y(one.y) + 4.5, String(at + 1))))]
    : [shape("path", { d: everyones.map((/** @type {number[]} */ [across, up]) => `M${x(across)} ${y(up)}h0`).join(""), class: "dots" }),
      ...bests.map((/** @type {number[]} */ [across, up, hub]) => mark(x(across), y(up), Boolean(hub), bests.length > 60 ? 4 : 6))];
  return picture(400, `The uncovered map, with ${me ? "your tries" : "each particle's best point"}`, [ground, ...marks, ...names]);
}

/** The axes grow to hold the players' point. @param {any} rule */
export function stabilityMap({ estimates: { w, c1, c2 }, paper, whole }, /** @type {string} */ who) {
  const pull = c1.value + c2.value;
  const [left, right] = [Math.min(0, Math.floor(2 * w.low) / 2), Math.max(1, Math.ceil(2 * w.high) / 2)];
  const [low, high] = [Math.min(0, Math.floor(pull - 0.2)), Math.max(5, Math.ceil(pull + 0.5))];
  const [x, y] = [scale(left, right, 52, 385), scale(low, high, 235, 10)];
  /** @param {number} from @param {number} to @param {number} step */
  const ticks = (from, to, step) => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, at) => from + at * step);
  const points = (/** @type {number[][]} */ edge) => edge.filter(([at]) => at >= left).map(([at, most]) => `${x(at)},${y(most)}`).join(" ");
  const [own, theirs] = [[x(w.value), y(pull)], [x(paper.w), y(paper.c1 + paper.c2)]];
  const above = own[1] < theirs[1] ? own[1] > 35 : Math.abs(own[1] - theirs[1]) > 55;
  return picture(285, `The stability map: w is ${signed(w.value)} and c1 + c2 is ${signed(pull)}`, [
    shape("polygon", { points: `${x(Math.max(left, -1))},${y(0)} ${points(whole.edge)}`, class: "stable" }),
    shape("polyline", { points: points(whole.ownEdge), class: "own-edge" }),
    line(52, 235, 385, 235), line(52, 10, 52, 235),
    ...ticks(left, right, right - left > 3 ? 1 : 0.5).map((at) => text(x(at), 254, signed(at, 1))),
    ...ticks(low, high, Math.ceil((high - low) / 7)).map((at) => text(44, y(at) + 5, signed(at, 0), "end")),
    text(218, 278, "inertia w"), upright(15, 122, "pulls c1 + c2"),
    text(x(0.85), y(0) - 8, "settles", "end", "faint"), text(383, 24, "flies apart", "end", "faint"),
    shape("rect", { x: theirs[0] - 6, y: theirs[1] - 6, width: 12, height: 12, class: "paper" }),
    text(theirs[0], theirs[1] + (own[1] < theirs[1] ? 25 : -13), "the paper", "middle", "place"),
    mark(own[0], own[1], false, 7),
    text(within(own[0], 95, 355), own[1] + (above ? -14 : 26), who, "middle", "place"),
  ]);
}

/** How many of the engine's runs ended at each depth, and a line for this game. @param {Standing} standing @param {string} who @param {string} axis */
export function runsChart({ depth, runs }, who, axis) {
  // Many runs end at 70 or 100, so these lie in the middle of a bar.
  const counts = Array.from({ length: 41 }, (_, bin) => runs.filter((one) => Math.round(one / 2.5) === bin).length);
  const most = 10 * Math.ceil(Math.max(...counts) / 10);
  const [x, y] = [scale(0, 100, 56, 382), scale(0, most, 140, 30)];
  return picture(190, `${axis}: ${who} ${depth}, and the engine from ${runs[0]} to ${runs.at(-1)}`, [
    ...counts.map((count, bin) => shape("rect", { x: x(2.5 * bin) - 3.8, y: y(count), width: 7.6, height: 140 - y(count), class: "runs" })),
    line(56, 140, 382, 140), ...[0, 25, 50, 75, 100].map((at) => text(x(at), 159, String(at))),
    ...[0, most].map((at) => text(48, y(at) + 5, String(at), "end")),
    text(219, 183, axis), upright(15, 85, "engine's runs"),
    line(x(depth), 22, x(depth), 140, "own"), text(within(x(depth), 70, 322), 16, `${who}: ${depth.toFixed(1)}`, "middle", "place"),
  ]);
}

/** @param {{label: string, share: number, low: number, high: number}[]} swarms */
export function sharesChart(swarms) {
  const [x, bottom] = [scale(0, 1, 14, 378), 48 * swarms.length + 4];
  return picture(bottom + 50, swarms.map((one) => `${one.label}: ${percent(one.share)}`).join(", "), [
    ...swarms.flatMap(({ label, share, low, high }, row) => [
      text(14, 48 * row + 17, label, "start"), shape("rect", { x: 14, y: 48 * row + 24, width: x(share) - 14, height: 20, class: "runs" }),
      line(x(low), 48 * row + 34, x(high), 48 * row + 34, "interval"), text(x(high) + 8, 48 * row + 40, percent(share), "start", "place"),
    ]),
    line(14, bottom, 378, bottom), ...[0, 0.5, 1].map((at) => text(x(at), bottom + 19, percent(at))),
    text(196, bottom + 43, "games in which the well was found"),
  ]);
}

/** @param {Node} drawing @param {string} caption */
export const figure = (drawing, caption) => make("figure", {}, drawing, caption && make("figcaption", {}, caption));
