// A chart's axes and lines, for any stretch of iterations and of heights.
import { clamp, grouped, locate, mix } from "../common/data.js";
import { line, multiples, niceStep, write, writeUpright } from "../common/paint.js";
import { outline } from "./series.js";

/** @import { Scale } from "./scale.js" */
/**
 * @typedef {{from: number, to: number, low: number, high: number, zero: boolean}} Extent `zero`: whether a line has met the floor.
 * @typedef {{color: string, width: number, alpha?: number, pattern?: number[]}} Pen
 */

export class Plot {
  /**
   * @param {any} surface @param {any} theme @param {Int32Array} iterations @param {Scale} scale @param {Extent} extent
   * @param {{right: number, bare: boolean, narrow: boolean}} margins A bare plot leaves its iterations to the chart below.
   *   A narrow one has no room for words beside it.
   */
  constructor(surface, theme, iterations, scale, extent, { right, bare, narrow }) {
    /** @type {CanvasRenderingContext2D} */
    this.context = surface.begin(theme);
    this.theme = theme;
    this.iterations = iterations;
    this.scale = scale;
    this.extent = extent;
    this.bare = bare;
    this.narrow = narrow;
    this.width = surface.width;
    this.height = surface.height;
    this.right = surface.width - right;
    this.top = 7;
    this.bottom = Math.round(surface.height - (bare ? 7 : 1.3 * theme.size));
    this.lowest = this.bottom - (scale.floor ? 1.1 * theme.size : 0);
    this.ticks = this.fittingTicks();
    const widest = Math.max(...this.ticks.map(([, label]) => this.context.measureText(label).width));
    this.left = Math.round(theme.size * (narrow ? Math.max(2.2, Math.ceil(2 * widest / theme.size + 0.8) / 2) : Math.max(4.2, Math.ceil(widest / theme.size + 1.4))));
    this.first = this.frameAt(extent.from);
    const frames = (this.frameAt(extent.to) - this.first) / Math.max(1, this.right - this.left);
    this.stride = 2 ** Math.max(0, Math.ceil(Math.log2(1.5 * frames)));
  }

  /** @param {number} iteration @returns {number} */
  frameAt(iteration) {
    return locate(this.iterations.length, (/** @type {number} */ k) => this.iterations[k], iteration);
  }

  /** @param {number} iteration */
  x(iteration) {
    const { from, to } = this.extent;
    return this.left + ((this.right - this.left) * (iteration - from)) / (to - from);
  }

  /** @param {number} height */
  y(height) {
    const { low, high } = this.extent;
    return height === -Infinity ? this.bottom - 2 : this.lowest - ((this.lowest - this.top) * (height - low)) / (high - low);
  }

  /** Of a line between two frames. @param {ArrayLike<number>} heights @param {number} position */
  yAt(heights, position) {
    const frame = Math.floor(position);
    const y = this.y(heights[frame]);
    return position > frame ? mix(y, this.y(heights[frame + 1]), position - frame) : y;
  }

  fittingTicks() {
    const { extent: { low, high, zero }, theme: { size }, scale } = this;
    /** @type {[number, string][]} */
    const ticks = scale.floor && zero ? [[this.y(-Infinity), "0"]] : [];
    for (const [height, label] of high > low ? scale.ticks(low, high, clamp((this.lowest - this.top) / (2 * size), 3, 6)) : []) {
      const y = this.y(height);
      if (height >= low && height <= high && ticks.every(([other]) => Math.abs(other - y) >= size)) ticks.push([y, label]);
    }
    return ticks;
  }

  /** @param {string} quantity */
  drawAxes(quantity) {
    const { context, theme, left, right, top, bottom, extent: { from, to } } = this;
    for (const [y, label] of this.ticks) {
      line(context, left, Math.round(y) + 0.5, right, Math.round(y) + 0.5, theme.shade(0.1));
      write(context, label, left - 5, y, theme.muted, "right");
    }
    const room = context.measureText(grouped(Math.round(to))).width + 2 * theme.size;
    for (const at of this.bare ? [] : multiples(from, to, Math.max(1, niceStep(to - from, Math.max(2, (right - left) / room))))) {
      const x = Math.min(this.x(at), this.width - context.measureText(grouped(at)).width / 2);
      line(context, this.x(at), bottom, this.x(at), bottom + 3, theme.shade(0.35));
      write(context, grouped(at), x, bottom + 5, theme.muted, "center", "top");
    }
    if (!this.bare) line(context, left, bottom + 0.5, right, bottom + 0.5, theme.shade(0.35));
    if (this.narrow) return;
    const titles = [[quantity, this.scale.name].filter(Boolean).join(", "), `${quantity}, ${this.scale.name.replace(" scale", "")}`];
    const title = titles.find((text) => context.measureText(text).width < this.height) ?? quantity;
    writeUpright(context, title, 1, Math.max((top + bottom) / 2, context.measureText(title).width / 2), theme.ink);
  }

  /** @param {() => void} draw */
  clipped(draw) {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(this.left, 0, this.right - this.left + 1, this.bottom + 1);
    context.clip();
    draw();
    context.restore();
  }

  /** From a frame to a position, which may lie between two. @param {ArrayLike<number>} heights @param {number} first @param {number} end */
  points(heights, first, end) {
    const { iterations } = this;
    const last = Math.floor(end);
    const points = outline(heights, first, last, this.stride).map((frame) => [this.x(iterations[frame]), this.y(heights[frame])]);
    if (end > last) points.push([this.x(mix(iterations[last], iterations[last + 1], end - last)), this.yAt(heights, end)]);
    return points;
  }

  /** @param {ArrayLike<number>} heights @param {number} first @param {number} end @param {Pen} pen */
  drawLine(heights, first, end, { color, width, alpha = 1, pattern = [] }) {
    const { context } = this;
    Object.assign(context, { strokeStyle: color, lineWidth: width, globalAlpha: alpha });
    context.setLineDash(pattern);
    context.beginPath();
    let down = false;
    this.points(heights, first, end).forEach(([x, y], at) => {
      if (down) context.lineTo(x, y);
      else context.moveTo(x, y);
      down = !Number.isNaN(y);
      if (at % 24 < 23 || pattern.length) return;
      context.stroke(); // short paths are filled far faster than one long zigzag
      context.beginPath();
      context.moveTo(x, y);
    });
    context.stroke();
    context.globalAlpha = 1;
  }

  /** @param {ArrayLike<number>[]} edges @param {number} end @param {string} color */
  drawBand(edges, end, color) {
    const { context } = this;
    const drawn = edges.map((edge) => this.points(edge, this.first, end).filter(([, y]) => !Number.isNaN(y)));
    // Only where both edges are finite.
    const start = Math.max(...drawn.map((points) => points[0]?.[0] ?? Infinity));
    context.beginPath();
    for (const [x, y] of [...drawn[0], ...drawn[1].reverse()]) if (x >= start) context.lineTo(x, y);
    context.fillStyle = color;
    context.fill();
  }

  /** Names at the lines' ends, moved apart but kept in order. @param {{y: number, text: string, color: string}[]} labels */
  drawLabels(labels) {
    const { context, theme: { size } } = this;
    const sorted = labels.filter(({ y }) => !this.narrow && Number.isFinite(y)).sort((a, b) => a.y - b.y);
    // Pushed down and pushed up; the mean of the two is centred on a crowd.
    const [down, up] = [sorted.map(({ y }) => y), sorted.map(({ y }) => y)];
    for (let at = 1; at < down.length; at++) down[at] = Math.max(down[at], down[at - 1] + size);
    for (let at = up.length - 2; at >= 0; at--) up[at] = Math.min(up[at], up[at + 1] - size);
    sorted.forEach(({ text, color }, at) => {
      const y = clamp((down[at] + up[at]) / 2, (at + 0.5) * size, this.bottom - (sorted.length - at - 0.7) * size);
      write(context, text, this.right + 8, y, color, "left");
    });
  }
}
