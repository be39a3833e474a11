// Reading what lines.py wrote. All values are counted from its anchor.

/**
 * @typedef {[number, number]} Point
 * @typedef {[x: number, y: number, radius: number]} Disc
 * @typedef {object} Drawing `Curve` or `Places` in benchmark.py.
 * @property {"Curve" | "Places"} kind
 * @property {string} noun
 * @property {[string, string]} axes
 * @property {[Point, Point]} ends
 * @property {boolean} [downward]
 * @property {[label: string, points: Point[]][]} [guides]
 * @property {number | null} [gravity]
 * @property {Point[]} dots
 * @property {string} dot
 *
 * @typedef {object} Lines
 * @property {Int16Array} particles Whose each line is.
 * @property {number} coordinates
 * @property {string} title
 * @property {number} anchor
 * @property {[number, number]} box
 * @property {Float64Array} below How far the scale reaches, in each frame.
 * @property {Float64Array} above
 * @property {Float64Array} optima
 * @property {Float32Array} best In spans of the scale.
 * @property {Float64Array} steps Of a byte, to a span.
 * @property {{near: Int8Array, far: Float32Array, farFrom: Int32Array}} offsets From the best.
 * @property {Drawing | null} drawing
 * @property {Disc[]} discs
 */

const FAR = -128;

/**
 * Fills `values` with a frame's lines and then its best, or moves them `share` of the way there.
 * @param {Lines} lines @param {number} frame @param {Float64Array} values
 */
export function readFrame({ particles, coordinates, below, above, best, steps, offsets }, frame, values, share = 1) {
  const { near, far, farFrom } = offsets;
  const [span, count] = [below[frame] + above[frame], particles.length * coordinates];
  let stray = farFrom[frame];
  for (let at = 0; at < values.length; at++) {
    const byte = at < count ? near[frame * count + at] : 0;
    const value = span * (best[frame * coordinates + (at % coordinates)] + (byte === FAR ? far[stray++] : byte / steps[frame]));
    values[at] = share === 1 ? value : values[at] + (value - values[at]) * share;
  }
}

/** The least and greatest value in view, between two frames. @param {Lines} lines @param {number} position @returns {Point} */
export function rangeAt({ below, above }, position) {
  const [frame, share] = [Math.floor(position), position % 1];
  /** @param {Float64Array} reach */
  const eased = (reach) => reach[frame] ** (1 - share) * reach[Math.min(frame + 1, reach.length - 1)] ** share;
  return [-eased(below), eased(above)];
}
