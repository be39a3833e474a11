// Room between nodes, and ways around them, in pixels.
import { clamp } from "../common/data.js";

const ROUNDS = 40;
const BENDS = [0, 1, -1, 2, -2, 3, -3, 4, -4]; // in steps of the clearance

/**
 * Pushes apart the nodes that a finger could not tell apart, as far as the box has room.
 * @param {number[]} xs @param {number[]} ys @param {number} gap @param {number[]} box Left, top, right and bottom.
 */
export function spread(xs, ys, gap, [left, top, right, bottom]) {
  for (let round = 0, crowded = true; crowded && round < ROUNDS; round++) {
    crowded = false;
    for (let a = 0; a < xs.length; a++) {
      for (let b = 0; b < a; b++) {
        const [dx, dy] = [xs[a] - xs[b], ys[a] - ys[b]];
        if (dx * dx + dy * dy >= (gap - 1) ** 2) continue;
        const [push, angle] = [(gap - Math.hypot(dx, dy)) / 2, Math.atan2(dy, dx)];
        for (const [node, way] of [[a, push], [b, -push]]) {
          xs[node] = clamp(xs[node] + way * Math.cos(angle), left, right);
          ys[node] = clamp(ys[node] + way * Math.sin(angle), top, bottom);
        }
        crowded = true;
      }
    }
  }
}

/**
 * The control point of the least bent curve from a to b that seems to end at no third node. It tries towards `middle` first.
 * @param {number[]} xs @param {number[]} ys @param {number} a @param {number} b @param {number} clearance @param {number[]} middle
 */
export function wayAround(xs, ys, a, b, clearance, middle) {
  const half = Math.hypot(xs[b] - xs[a], ys[b] - ys[a]) / 2;
  const [dx, dy, x, y] = [(xs[b] - xs[a]) / (2 * half), (ys[b] - ys[a]) / (2 * half), (xs[a] + xs[b]) / 2, (ys[a] + ys[b]) / 2];
  /** Along the link, from −1 to 1, and aside from it. @param {number} u @param {number} v */
  const seen = (u, v) => [((u - x) * dx + (v - y) * dy) / half, (v - y) * dx - (u - x) * dy];
  const between = xs.map((u, i) => seen(u, ys[i])).filter(([along], i) => i !== a && i !== b && Math.abs(along) < 1);
  const step = 0.7 * clearance * (seen(middle[0], middle[1])[1] < 0 ? -1 : 1);
  const overlaps = BENDS.map((bend) => between.reduce((sum, [along, aside]) =>
    sum + Math.max(0, clearance - Math.abs(aside - bend * step * (1 - along ** 2))), Math.abs(bend)));
  const bulge = step * BENDS[overlaps.indexOf(Math.min(...overlaps))];
  return [x - 2 * bulge * dy, y + 2 * bulge * dx];
}
