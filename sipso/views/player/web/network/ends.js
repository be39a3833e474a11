// The share of the network's link ends that the fully informed hold, in words.
import { roleCount } from "../common/data.js";

/**
 * @param {any} lane
 * @param {ArrayLike<number>} degrees
 * @param {(node: number) => boolean} isInformed
 * @param {boolean} [brief] For the narrow lane of a race.
 */
export function linkEnds(lane, degrees, isInformed, brief = false) {
  let [count, held, all] = [0, 0, 0];
  for (let node = 0; node < degrees.length; node++) {
    all += degrees[node];
    if (isInformed(node)) [count, held] = [count + 1, held + degrees[node]];
  }
  const who = roleCount(lane, true, count);
  if (!count || !all) return who;
  // Only none is 0%, and only all is 100%.
  const percent = Math.min(Math.max(Math.round((100 * held) / all), held ? 1 : 0), held < all ? 99 : 100);
  return brief ? `${who}: ${percent}% of link ends` : `${who} ${count === 1 ? "holds" : "hold"} ${percent}% of the link ends`;
}
