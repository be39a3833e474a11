// The ways to draw a whole point: where its numbers go on the page, and what lies behind them.
import { short } from "../common/data.js";
import { line, mark, multiples, niceStep } from "../common/paint.js";
import { rangeAt } from "./lines.js";

/** @import { Area } from "../swarm/panel.js" */
/** @import { Disc, Drawing, Lines, Point } from "./lines.js" */
/**
 * @typedef {object} Sheet A plot's place and scales.
 * @property {Area} area
 * @property {(value: number) => number} x
 * @property {(value: number) => number} y
 * @property {(axis: number, spacing: number) => {title: string, ticks: {at: number, label: string}[]}} ruler
 *
 * @typedef {object} Kind
 * @property {boolean} joined Whether a point's corners make a line.
 * @property {(room: Area, position: number, follow: boolean) => Sheet} sheet
 * @property {(numbers: Float64Array) => Point[]} corners
 */

const FURTHEST = 2e4; // pixels; a canvas drops a line that ends much further out

/** @param {Area} area @param {[Point, Point]} ranges The values at the left and right, and at the bottom and top. @param {string[]} titles @param {boolean} counted Whether x counts the coordinates. @returns {Sheet} */
function sheetOf(area, ranges, titles, counted) {
  const { left, top, width, height } = area;
  const [[x0, x1], [y0, y1]] = ranges;
  /** @type {Sheet["x"][]} */
  const [x, y] = [
    (value) => left + (width * (value - x0)) / (x1 - x0),
    (value) => top + Math.max(-FURTHEST, Math.min(FURTHEST, height * ((y1 - value) / (y1 - y0)))),
  ];
  /** @type {Sheet["ruler"]} */
  const ruler = (axis, spacing) => {
    const [low, high] = [Math.min(...ranges[axis]), Math.max(...ranges[axis])];
    const step = niceStep(high - low, (axis ? height : width) / (counted && !axis ? 0.7 * spacing : spacing));
    /** @type {number[]} */
    const values = counted && !axis ? [...new Set([1, ...multiples(low, high, Math.max(1, step))])] : multiples(low, high, step);
    return { title: titles[axis], ticks: values.filter((value) => axis || !counted || value >= 1).map((value) => ({ at: (axis ? y : x)(value), label: short(value, 5) })) };
  };
  return { area, x, y, ruler };
}

/** A line through all coordinates, on a scale that follows the swarm. @param {Lines} lines @returns {Kind} */
function coordinates(lines) {
  const { anchor, box, title } = lines;
  return {
    joined: true,
    corners: (numbers) => Array.from(numbers, (value, at) => [at + 1, value]),
    sheet(room, position, follow) {
      const margin = 0.02 * (box[1] - box[0]) || 1;
      const [low, high] = follow ? rangeAt(lines, position) : [box[0] - margin, box[1] + margin];
      // Deep in a zoom, the axis counts from the anchor, as its own values would need too many digits.
      const origin = high - low < 1e-3 * Math.abs(anchor) ? 0 : anchor;
      const name = origin === anchor ? title : `${title} ${anchor > 0 ? "−" : "+"} ${Math.abs(anchor)}`;
      const sheet = sheetOf(room, [[0.5, lines.coordinates + 0.5], [low + origin, high + origin]], ["coordinate", name], true);
      return { ...sheet, y: (value) => sheet.y(value + origin) };
    },
  };
}

/** As large as fits, and true to its shape. @param {Area} room @param {Point} across @param {Point} up @param {Drawing} drawing */
function mapSheet(room, across, up, { axes, downward }) {
  const margin = 0.03 * (across[1] - across[0]);
  const ranges = /** @type {[Point, Point]} */ ([across, up].map(([low, high]) => [low - margin, high + margin]));
  const [wide, tall] = ranges.map(([low, high]) => high - low);
  const unit = Math.min(room.width / wide, room.height / tall);
  const [width, height] = [Math.round(unit * wide), Math.round(unit * tall)];
  if (downward) ranges[1].reverse();
  return sheetOf({ left: room.left + (room.left ? 0 : Math.round((room.width - width) / 2)), top: room.top, width, height }, ranges, axes, false);
}

/** @type {Record<Drawing["kind"], (lines: Lines, drawing: Drawing) => Kind>} */
const DRAWINGS = {
  Curve({ box, coordinates: count }, drawing) {
    const [first, last] = drawing.ends;
    const step = (last[0] - first[0]) / (count + 1);
    return {
      joined: true,
      corners: (numbers) => [first, ...Array.from(numbers, (value, at) => /** @type {Point} */ ([first[0] + (at + 1) * step, value])), last],
      sheet: (room) => mapSheet(room, [first[0], last[0]], box, drawing),
    };
  },
  Places: ({ box, coordinates: count }, drawing) => ({
    joined: false,
    corners: (numbers) => Array.from({ length: count / 2 }, (_, at) => [numbers[2 * at], numbers[2 * at + 1]]),
    sheet: (room) => mapSheet(room, box, box, drawing),
  }),
};

/** @param {Lines} lines */
export const kindOf = (lines) => (lines.drawing ? DRAWINGS[lines.drawing.kind](lines, lines.drawing) : coordinates(lines));

/** @param {CanvasRenderingContext2D} context @param {Sheet} sheet @param {Disc[]} discs @param {any} theme */
export function drawDiscs(context, { x, y }, discs, theme) {
  for (const [a, b, radius] of discs) mark(context, "circle", x(a), y(b), x(radius) - x(0), theme.shade(0.2), theme.shade(0.4));
}

/** Each dot, joined to the nearest of these places. @param {CanvasRenderingContext2D} context @param {Sheet} sheet @param {Point[]} dots @param {Point[]} places In pixels. @param {any} theme */
export function drawDots(context, { x, y, area }, dots, places, theme) {
  const side = Math.max(3, area.width / 90);
  const pixels = dots.map((dot) => [x(dot[0]), y(dot[1])]);
  // The ground around them, or they would be lost among the particles.
  for (const [a, b] of pixels) mark(context, "circle", a, b, 2.6 * side, theme.shade(0.13), null);
  context.fillStyle = theme.shade(0.6);
  for (const [a, b] of pixels) {
    const gaps = places.map((place) => (place[0] - a) ** 2 + (place[1] - b) ** 2);
    const [toX, toY] = places[gaps.indexOf(Math.min(...gaps))];
    context.globalAlpha = 0.45;
    line(context, a, b, toX, toY, theme.best);
    context.globalAlpha = 1;
    context.fillRect(a - side / 2, b - side / 2, side, side);
  }
}
