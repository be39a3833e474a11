// Reading what points.py wrote.

/** @typedef {{near: Int16Array, far: Float32Array, farFrom: Int32Array}} Points */

const STEPS = 8192;
const FAR = -32768;

/**
 * Visits a frame's points, in units of its camera's reach.
 * @param {Points} points
 * @param {number} frame
 * @param {(i: number, across: number, up: number) => void} visit
 */
export function eachPoint({ near, far, farFrom }, frame, visit) {
  const count = near.length / farFrom.length / 2;
  let stray = farFrom[frame];
  for (let i = 0, at = 2 * frame * count; i < count; i++, at += 2) {
    const across = near[at] === FAR ? far[stray++] : near[at] / STEPS;
    visit(i, across, near[at + 1] === FAR ? far[stray++] : near[at + 1] / STEPS);
  }
}
