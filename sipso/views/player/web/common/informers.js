// Whom a particle learns from: a hub from all its neighbours, a non-hub from one leader.
import { choiceOf, isHub, neighbours } from "./data.js";
import { mark, write } from "./paint.js";

/** A non-hub's leader, which may be itself; −1 if it has none. @param {any} lane @param {number} frame @param {number} i @returns {number} */
export const leaderOf = (lane, frame, i) => (i >= 0 && lane.hasLeaders && lane.choice && !isHub(lane, frame, i) ? choiceOf(lane, frame, i) : -1);

/**
 * The others whose bests pull it. Nobody in a lane without a network: a race saves the bytes of its leaders.
 * @param {any} lane @param {number} frame @param {number} i −1 for nobody. @returns {number[]}
 */
export function heardBy(lane, frame, i) {
  if (i < 0 || i >= lane.degree.length || !lane.places) return [];
  const leader = leaderOf(lane, frame, i);
  return leader < 0 ? neighbours(lane, i) : [leader].filter((j) => j !== i);
}

/**
 * Names a particle's leader in a picture, on the side that faces away from their link.
 * @param {CanvasRenderingContext2D} context
 * @param {{lane: any, xs: ArrayLike<number>, ys: ArrayLike<number>, player: any}} view
 * @param {{left: number, top: number, width: number, height: number}} area
 */
export function tagLeader(context, { lane, xs, ys, player: { theme, frame, lit } }, { left, top, width, height }) {
  const leader = lit < xs.length ? leaderOf(lane, frame, lit) : -1;
  if (leader < 0 || !lane.degree[lit]) return;
  const text = leader === lit ? "its own leader" : "leader";
  context.save();
  context.font = `600 ${theme.font}`;
  const [wide, high] = [context.measureText(text).width / 2 + 5, 0.65 * theme.size];
  const aside = (ys[leader] > ys[lit] ? 1 : -1) * (high + 16);
  const x = Math.min(Math.max(xs[leader], left + wide), left + width - wide);
  const y = Math.abs(ys[leader] + aside - top - height / 2) + high < height / 2 ? ys[leader] + aside : ys[leader] - aside;
  context.fillStyle = theme.nonHub;
  context.fillRect(x - wide, y - high, 2 * wide, 2 * high);
  write(context, text, x, y + 1, theme.paper);
  context.restore();
}

/** @param {CanvasRenderingContext2D} context @param {any} view @param {{left: number, top: number, width: number}} area */
export function tagViewer(context, { xs, ys, player: { theme, scene: { you } } }, { left, top, width }) {
  if (!(you < xs.length)) return;
  const [wide, high] = [1.3 * theme.size, 0.65 * theme.size];
  const x = Math.min(Math.max(xs[you], left + wide), left + width - wide);
  const y = ys[you] + (ys[you] - top > 2 * high + 14 ? -1 : 1) * (high + 11);
  context.save();
  mark(context, "circle", xs[you], ys[you], 11, null, theme.ink, 2);
  Object.assign(context, { font: `600 ${theme.font}`, fillStyle: theme.ink });
  context.fillRect(x - wide, y - high, 2 * wide, 2 * high);
  write(context, "you", x, y, theme.paper);
  context.restore();
}
