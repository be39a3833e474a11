// A game's network on the projector: who is how deep, and the news that has just passed.
import { depthText, svg } from "../game/board_marks.js";

/** @import { RoomGame } from "./state.js" */

const [WIDE, HIGH] = [580, 460]; // from the middle to the outermost node
const NUMBERED = 60; // nodes, above which their numbers would be too small to read
const MOST_LINKS = 2000;

/** A hub's diamond or a non-hub's disc. @param {boolean} hub @param {number} radius @param {string} kind */
export function nodeShape(hub, radius, kind) {
  const r = 1.3 * radius;
  return hub ? svg("path", { d: `M0 ${-r}L${r} 0 0 ${r} ${-r} 0z`, class: `hub ${kind}` }) : svg("circle", { r: radius, class: `non-hub ${kind}` });
}

/** A radius that leaves most nodes clear of their nearest neighbour. @param {number[][]} places */
function roomFor(places) {
  const gaps = places.map(([x, y], i) => Math.min(...places.map(([a, b], j) => (i === j ? Infinity : Math.hypot(x - a, y - b)))));
  return Math.min(36, Math.max(8, 0.5 * gaps.sort((a, b) => a - b)[gaps.length >> 1]));
}

/** Pushes apart the nodes that would hide each other's numbers. @param {number[][]} places @param {number} gap */
function spread(places, gap) {
  for (let pass = 0; pass < 20; pass++) {
    for (const one of places) {
      for (const other of places) {
        const [dx, dy] = [one[0] - other[0], one[1] - other[1]];
        const push = Math.max(0, gap / (Math.hypot(dx, dy) || gap) - 1) / 2;
        one[0] = Math.max(-WIDE, Math.min(WIDE, one[0] + push * dx));
        one[1] = Math.max(-HIGH, Math.min(HIGH, one[1] + push * dy));
      }
    }
  }
}

/** Of a large complete network, an even sample: all its links would be one grey disc. @param {number} size */
function allLinks(size) {
  const every = Math.ceil((size * size) / 2 / MOST_LINKS);
  return Array.from({ length: size }, (_, i) => Array.from({ length: i }, (_, j) => [i, j])).flat().filter(([i, j]) => (i - j) % every === 0);
}

/** @param {RoomGame} game */
export function drawNetwork({ nodes, links, hubs, people, depths, news, deepest }) {
  const places = nodes.map(([x, y]) => [WIDE * x, HIGH * y]);
  const [radius, isHub, isPerson] = [roomFor(places), new Set(hubs), new Set(people)];
  const numbered = nodes.length <= NUMBERED && radius > 20;
  if (numbered && links) spread(places, 3.2 * radius);
  const radiusOf = (/** @type {number} */ i) => radius * (numbered ? 0.85 + 0.25 * (depths[i] ?? 0) / 100 : 0.55 + 0.65 * (depths[i] ?? 30) / 100);
  const lines = links ?? allLinks(nodes.length);
  const arrow = (/** @type {number[]} */ [from, to]) => {
    const [[x, y], [a, b]] = [places[from], places[to]];
    const [end, head] = [Math.hypot(a - x, b - y) - 1.1 * radiusOf(to), Math.max(9, 0.55 * radius)];
    const shape = svg("path", { d: `M0 0H${end - head}m0 ${-head / 2.5}L${end} 0l${-head} ${head / 2.5}z`, "stroke-width": Math.max(1.8, radius / 9) });
    return svg("g", { transform: `translate(${x} ${y}) rotate(${(Math.atan2(b - y, a - x) * 180) / Math.PI})` }, shape);
  };
  const node = (/** @type {number[]} */ [x, y], /** @type {number} */ i) => svg(
    "g", { transform: `translate(${x} ${y})` },
    ...(i === deepest ? [svg("circle", { r: radiusOf(i) * (isHub.has(i) ? 1.3 : 1) + 9, class: "deepest" })] : []),
    nodeShape(isHub.has(i), radiusOf(i), isPerson.has(i) ? "person" : "engine"),
    ...(numbered && depths.length ? [svg("text", { "font-size": 0.9 * radius, dy: "0.35em" }, depthText({ depth: depths[i] }))] : []),
  );
  const label = `A network of ${nodes.length} particles, with ${hubs.length} hubs. News has just passed along ${news.length} links.`;
  return svg(
    "svg", { viewBox: "-650 -530 1300 1060", role: "img", "aria-label": label },
    svg("path", { class: "links", d: lines.map(([i, j]) => `M${places[i]}L${places[j]}`).join(""), "stroke-width": Math.min(2.5, Math.max(0.3, 22 / Math.sqrt(lines.length))) }),
    svg("g", { class: "news" }, ...news.map(arrow)), ...places.map(node),
  );
}
