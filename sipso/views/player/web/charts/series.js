// A chart's numbers: unpacked, and bounded frame by frame.

/**
 * @typedef {object} Series `Series` in charts.py.
 * @property {string} label
 * @property {string} color A colour, or the name of one of the theme's.
 * @property {string} [dash]
 * @property {string} [shape]
 * @property {number | null} [degree]
 * @property {number[] | null} [standings]
 * @property {ArrayLike<number>} values
 * @property {Int32Array} [offsets] What arrives in place of `values`; see `chart_content`.
 *
 * @typedef {object} Chart
 * @property {Series[]} series
 * @property {Float64Array} [base]
 *
 * @typedef {object} Bounds Of the finite values in each frame.
 * @property {Float64Array} least
 * @property {Float64Array} positive The least above zero.
 * @property {Float64Array} most
 */

/** Fills in the values, once: a scene is kept, and shown again. @param {Chart} chart */
export function seriesOf({ series, base }) {
  for (const one of series) {
    if (one.values || !one.offsets || !base) continue;
    const values = new Float64Array(base.length);
    const halves = new Int32Array(values.buffer);
    for (let frame = 0; frame < base.length; frame++) {
      halves[2 * frame + 1] = one.offsets[frame];
      values[frame] += base[frame];
    }
    one.values = values;
  }
  return series;
}

/** @param {ArrayLike<number>[]} rows @param {number} frames @returns {Bounds} */
export function boundsOf(rows, frames) {
  const [least, positive, most] = [1, 1, -1].map((sign) => new Float64Array(frames).fill(sign * Infinity));
  for (const row of rows) {
    for (let frame = 0; frame < frames; frame++) {
      const value = row[frame];
      if (!Number.isFinite(value)) continue;
      if (value < least[frame]) least[frame] = value;
      if (value > most[frame]) most[frame] = value;
      if (value > 0 && value < positive[frame]) positive[frame] = value;
    }
  }
  return { least, positive, most };
}

/**
 * The frames that keep a line's outline when `stride` of them share a pixel or two: the lowest and
 * highest of each group. Groups are counted from frame 0, so that a moving line does not shimmer.
 * @param {ArrayLike<number>} heights @param {number} first @param {number} last @param {number} stride
 */
export function outline(heights, first, last, stride) {
  const frames = [first];
  for (let start = first + 1, end = 0; start < last; start = end) {
    end = Math.min(start - (start % stride) + stride, last);
    let [low, high] = [start, start];
    for (let frame = start + 1; frame < end; frame++) {
      if (heights[frame] < heights[low] || Number.isNaN(heights[low])) low = frame;
      if (heights[frame] > heights[high] || Number.isNaN(heights[high])) high = frame;
    }
    frames.push(Math.min(low, high));
    if (low !== high) frames.push(Math.max(low, high));
  }
  if (last > first) frames.push(last);
  return frames;
}
