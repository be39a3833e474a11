// A close look at a swarm that a Race's shared scale hides.
import { clamp, grouped, isWellLinked, short } from "../common/data.js";
import { line, lookOf, mark, write } from "../common/paint.js";
import { Shot } from "./shot.js";

const HIDDEN = 6; // times smaller than the view

/** @param {number} factor */
const times = (factor) => `${factor < 1e6 ? grouped(Number(factor.toPrecision(2))) : short(factor, 2)}×`;

/**
 * Returns the magnification in words, or "" if the swarm needs none.
 * @param {CanvasRenderingContext2D} context
 * @param {any} view The lane's SwarmView.
 * @param {any} main Its shot.
 */
export function magnify(context, view, main) {
  const { lane, us, vs, player: { theme, position, frame } } = view;
  if (!lane.shared || frame >= lane.collapsedFrom) return "";
  const side = Math.round(main.radius * 0.86);
  const area = { left: main.area.left + 5, top: main.area.top + 5, width: side, height: side };
  /** @type {any} */
  const shot = new Shot(lane, area, position, 0, lane);
  const smaller = main.reach / shot.reach / HIDDEN;
  if (!(smaller > 1)) return "";
  // It makes up only part of the difference, so that the tighter swarm still looks tighter.
  shot.reach *= Math.min(1 + 0.2 * Math.log10(smaller) ** 2, 4);
  const { origin: [x, y], radius } = shot;
  const [spotX, spotY] = [0, 1].map((axis) => main.pixel(axis, shot.base[axis]) + main.length(axis, shot.drift[axis]));
  const way = Math.hypot(spotX - x, spotY - y);
  if (main.shows(spotX, spotY) && way > radius + 12) {
    const share = 1 - 12 / way;
    line(context, x, y, x + share * (spotX - x), y + share * (spotY - y), theme.ink, 1.2);
  }
  mark(context, "circle", x, y, radius, theme.paper, theme.ink, 1.5);
  view.moment(shot, lane.points, us, vs);
  const size = clamp(radius / 22, 2, 4.5) * (us.length > 150 ? 0.65 : 1);
  for (const i of view.order) {
    if (Math.hypot(us[i] - x, vs[i] - y) > radius - size) continue;
    const { shape, color } = lookOf(theme, lane, frame, i);
    context.globalAlpha = view.alphaOf(i);
    mark(context, shape, us[i], vs[i], isWellLinked(lane, frame, i) ? 1.3 * size : size, color, view.edgeOf(i), 0.7);
  }
  context.globalAlpha = 1;

  const factor = times((main.reach / shot.reach) * (radius / main.radius));
  const height = 1.35 * theme.size;
  context.font = `bold ${theme.font}`;
  const width = context.measureText(factor).width + 10;
  context.fillStyle = theme.ink;
  context.fillRect(x - width / 2, y + radius - 0.4 * height, width, height);
  write(context, factor, x, y + radius + 0.12 * height, theme.paper);
  context.font = theme.font;
  return factor;
}
