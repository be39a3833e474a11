// What is drawn on the game's map: a shape, a shade and a number for each known point, and the aim.

/** @import { Sight } from "./board.js" */
/** @typedef {[number, number]} Point From 0 to 1, with y upwards. */
/** @typedef {{x: number, y: number, depth: number}} Spot */
/** @typedef {{left: number, bottom: number, span: number, side: number}} View A square of the map, and its side in px. */
/** @typedef {{x: number, y: number, w: number, h: number}} Box Its middle, and half its width and height. */

export const DARK = matchMedia("(prefers-color-scheme: dark)");
// From depth 0 to 100. The deeper, the further from the paper's colour.
const ON_LIGHT = [[230, 228, 206], [184, 222, 176], [96, 186, 156], [16, 112, 112], [58, 40, 120]];
const ON_DARK = [[52, 58, 78], [42, 84, 104], [28, 128, 120], [84, 190, 120], [236, 240, 130]];
const SIDES = [[0, -1], [1, 0], [-1, 0], [0, 1], [0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];

/** @param {string} tag @param {Record<string, string | number>} [attributes] @param {...(Node | string)} children */
export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** Rounded down, so that 75 is in the well and 100 is its bottom. @param {{depth: number}} spot */
export const depthText = ({ depth }) => String(depth < 10 ? depth : Math.floor(depth));

/** @template {Spot} T @param {T[]} spots @returns {T | undefined} */
export const deepest = (spots) => spots.reduce((best, spot) => (spot.depth > best.depth ? spot : best), spots[0]);

/** A depth's colour, and the ink that can be read on it. @param {number} depth */
export function shade(depth) {
  const [shades, at] = [DARK.matches ? ON_DARK : ON_LIGHT, Math.min(Math.floor(depth / 25), 3)];
  const parts = shades[at].map((low, part) => Math.round(low + (shades[at + 1][part] - low) * (depth / 25 - at)));
  const [r, g, b] = parts.map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
  return { color: `rgb(${parts.join(" ")})`, ink: 0.2126 * r + 0.7152 * g + 0.0722 * b > 0.179 ? "#000" : "#fff" };
}

/** @param {string} kind "try", "engine", "best" or "news", and further classes. @param {string} role @param {number} x @param {number} y @param {number} size */
function shape(kind, role, x, y, size) {
  const look = { class: `game-mark ${kind}` };
  const radii = kind.includes("best") ? Array.from({ length: 10 }, (_, k) => (k % 2 ? 0.85 : 1.9))
    : kind.includes("news") ? [1.5, 1.5, 1.5] : role === "hub" ? [1.3, 1.3, 1.3, 1.3] : null;
  if (!radii) return svg("circle", { ...look, cx: x, cy: y, r: size });
  const turn = (2 * Math.PI) / radii.length;
  return svg("polygon", { ...look, points: radii.map((r, k) => [x + size * r * Math.sin(k * turn), y - size * r * Math.cos(k * turn)]).join(" ") });
}

/** @param {string} kind @param {string} role */
export const icon = (kind, role) => svg("svg", { class: "game-icon", viewBox: "-10 -10 20 20", "aria-hidden": "true" }, shape(kind, role, 0, 0, kind === "best" ? 5.2 : 6));

/** @param {Point} point @param {View} view */
const onScreen = ([x, y], { left, bottom, span, side }) => [(side * (x - left)) / span, side * (1 - (y - bottom) / span)];

/** @param {Spot} spot @param {View} view */
export const isSeen = ({ x, y }, { left, bottom, span }) => [x - left, y - bottom].every((way) => way > -1e-6 && way < span + 1e-6);

/** In a corner: which part of the map is shown. @param {View} view */
function locator({ left, bottom, span, side }) {
  const size = side / 9;
  return svg(
    "g", { class: "game-locator", transform: "translate(8 8)" }, svg("rect", { width: size, height: size }),
    svg("rect", { x: size * left, y: size * (1 - bottom - span), width: size * span, height: size * span }),
  );
}

/** The size of a label's letters, which the marks follow. @param {View} view */
const letterSize = ({ side }) => Math.max(14, side / 32);

/** The nearest free place for a label, if there is one. @param {Box} mark @param {number} w @param {number} h @param {Box[]} taken @param {number} side @param {number[]} gaps */
function freePlace(mark, w, h, taken, side, gaps) {
  for (const gap of gaps) {
    for (const [right, down] of SIDES) {
      const [x, y] = [mark.x + right * (mark.w + w + gap), mark.y + down * (mark.h + h + gap)];
      const inside = Math.min(x - w, y - h, side - x - w, side - y - h) >= 0;
      if (inside && taken.every((box) => box === mark || Math.abs(box.x - x) >= box.w + w || Math.abs(box.y - y) >= box.h + h)) return { x, y, w, h, gap };
    }
  }
  return null;
}

/** In a crowd the points that matter least lose their labels. @param {Sight} sight @param {View} view */
export function drawSpots({ tries, news, role }, view) {
  const [letter, last, best, told] = [letterSize(view), tries.at(-1), deepest(tries), deepest(news)];
  const { side, span } = view;
  const spots = [
    ...tries.map((spot) => ({ spot, kind: `${spot.own ? "try" : "engine"}${spot === best ? " best" : ""}` })),
    ...news.map((spot) => ({ spot, kind: "news" })),
  ].map(({ spot, kind }) => {
    const [[x, y], matters] = [onScreen([spot.x, spot.y], view), [last, best, told].includes(spot)];
    const size = letter * (matters ? 0.42 : 0.32);
    const w = size * (spot === best ? 1.7 : 1.2);
    return { spot, kind, x, y, w, h: w, size, matters };
  }).filter(({ spot }) => isSeen(spot, view))
    .sort((a, b) => Number(b.matters) - Number(a.matters) || b.spot.depth - a.spot.depth);

  const grid = Array.from({ length: 9 }, (_, k) => onScreen([(k + 1) / 10, (k + 1) / 10], view)).map(([x, y]) => `M${x} 0V${side}M0 ${y}H${side}`);
  const patches = [...spots].sort((a, b) => a.spot.depth - b.spot.depth).map(({ spot, x, y }) => svg("circle", { cx: x, cy: y, r: (0.055 * side) / Math.sqrt(span), fill: shade(spot.depth).color }));
  const ring = spots.filter(({ spot }) => spot === last).map(({ x, y }) => svg("circle", { class: "game-last", cx: x, cy: y, r: letter }));
  /** @type {Box[]} */
  const taken = [...spots];
  const [leads, labels] = /** @type {SVGElement[][]} */ ([[], []]);
  for (const one of spots) {
    const [text, size] = [depthText(one.spot), letter * (one.matters ? 1.15 : 0.92)];
    const gaps = (one.matters ? [0.1, 1, 2, 3] : one.kind === "news" ? [0.1] : [0.1, 1]).map((gap) => gap * letter);
    const box = freePlace(one, size * (0.3 * text.length + 0.25), size * 0.6, taken, side, gaps);
    if (!box) continue;
    taken.push(box);
    if (box.gap > gaps[0]) leads.push(svg("path", { class: "game-lead", d: `M${one.x} ${one.y}L${box.x} ${box.y}` }));
    labels.push(svg(
      "g", { class: `game-label ${one.kind}${one.matters ? " matters" : ""}` },
      svg("rect", { x: box.x - box.w, y: box.y - box.h, width: 2 * box.w, height: 2 * box.h, rx: size / 3 }),
      svg("text", { x: box.x, y: box.y + 0.35 * size, "font-size": size }, text),
    ));
  }
  const marks = spots.map(({ kind, x, y, size }) => shape(kind, role, x, y, size)).reverse();
  const ground = svg("svg", { width: side, height: side }, svg("path", { class: "game-grid", d: grid.join("") }), svg("g", { class: "game-patches" }, ...patches));
  return [ground, ...(span < 1 ? [locator(view)] : []), ...ring, ...leads, ...marks, ...labels];
}

/** The aim's lines cross the whole map, so that they show beside a thumb. @param {Point | null} aim @param {Point | null} pending @param {View} view */
export function drawAim(aim, pending, view) {
  return Object.entries({ aim, pending }).flatMap(([name, point]) => {
    if (!point || !isSeen({ x: point[0], y: point[1], depth: 0 }, view)) return [];
    const [[x, y], r] = [onScreen(point, view), 0.7 * letterSize(view)];
    const [west, east, north, south] = [x, view.side - x, y, view.side - y].map((room) => (name === "aim" ? Math.max(0, room - r) : r / 2));
    const d = `M${x - r} ${y}h${-west}M${x + r} ${y}h${east}M${x} ${y - r}v${-north}M${x} ${y + r}v${south}`;
    return svg("g", { class: `game-${name}` }, svg("path", { d }), svg("circle", { cx: x, cy: y, r }));
  });
}
