// Beads that run down lines, from rest and without friction.
import { mix } from "../common/data.js";
import { el, mark } from "../common/paint.js";

/** @import { Sheet } from "./kinds.js" */
/** @import { Point } from "./lines.js" */

const SLOWER = 2; // than life
const ROUND = 1.7; // seconds from one start to the next, in life

/** The seconds at which a bead passes each corner, and its speeds there. @param {Point[]} corners @param {number} gravity */
export function descent(corners, gravity) {
  const speeds = corners.map(([, depth]) => Math.sqrt(2 * gravity * Math.max(0, depth - corners[0][1])));
  const times = [0];
  for (let at = 1; at < corners.length; at++) {
    const length = Math.hypot(corners[at][0] - corners[at - 1][0], corners[at][1] - corners[at - 1][1]);
    times.push(times[at - 1] + (2 * length) / (speeds[at - 1] + speeds[at]));
  }
  return { times, speeds };
}

/** Its speed changes evenly along a straight piece. @param {Point[]} corners @param {number} gravity @param {number} time */
function placeAt(corners, gravity, time) {
  const { times, speeds } = descent(corners, gravity);
  const next = times.findIndex((passed) => passed > time);
  if (next < 1) return corners[corners.length - 1];
  const part = (time - times[next - 1]) / (times[next] - times[next - 1]);
  const share = (part * (speeds[next - 1] + mix(speeds[next - 1], speeds[next], part))) / (speeds[next - 1] + speeds[next]) || 0;
  return [0, 1].map((axis) => mix(corners[next - 1][axis], corners[next][axis], share));
}

/** They run round after round while the swarm plays, and once when asked. One clock serves all lanes. */
export class Beads {
  start = -Infinity;
  asked = false;
  wasPlaying = false;

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.button = el("button", { title: "At half speed", onclick: () => this.roll() }, "Roll the beads");
  }

  roll() {
    [this.start, this.asked] = [performance.now(), true];
    this.player.invalidate();
  }

  get time() {
    const { player } = this;
    if (this.wasPlaying && !player.playing && player.position === player.last) this.roll();
    this.wasPlaying = player.playing;
    const time = (performance.now() - this.start) / 1000 / SLOWER;
    if (time < ROUND && (this.asked || player.playing)) {
      if (!player.playing) setTimeout(() => player.loaded && player.invalidate());
      return time;
    }
    [this.start, this.asked] = [player.playing ? performance.now() : -Infinity, false];
    return 0;
  }

  /** @param {CanvasRenderingContext2D} context @param {Sheet} sheet @param {number} gravity @param {[Point[], string][]} tracks Each with its bead's colour. */
  draw(context, { x, y, area }, gravity, tracks) {
    const { time, player: { theme } } = this;
    for (const [corners, color] of tracks) {
      const [a, b] = placeAt(corners, gravity, time);
      mark(context, "circle", x(a), y(b), Math.max(4, area.width / 55), color, theme.paper, 1.5);
    }
  }
}
