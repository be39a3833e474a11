// How a lane stands to its goal, and to the other lanes of a race.
import { grouped, short } from "../common/data.js";

const TOO_EASY = "goal too easy: met at the start";

/** @param {number} place From 0. */
const ordinal = (place) => ["1st", "2nd", "3rd"][place] ?? `${place + 1}th`;

/** Empty if there is none. @param {any} lane */
export const goalOf = ({ goal, unit }) => (goal === null ? "" : `${short(goal, 6)} ${unit}`.trim());

/** For a lone swarm. @param {any} lane @param {number} iteration */
export function goalWords(lane, iteration) {
  if (lane.goalAt === 0) return TOO_EASY;
  const reached = lane.goalAt !== null && iteration >= lane.goalAt;
  return goalOf(lane) && `goal ${goalOf(lane)}${reached ? ` reached at ${grouped(lane.goalAt)}` : ""}`;
}

/**
 * For a lane of a race: its place at the goal and, in the last frame, by its best value.
 * @param {any} scene @param {any} lane @param {number} frame @param {boolean} briefly
 * @returns {{words: string, leads: boolean}}
 */
export function placing({ lanes, iterations }, lane, frame, briefly) {
  /** @type {any[]} */
  const others = lanes.filter((/** @type {any} */ other) => other !== lane);
  const reached = lane.goalAt !== null && iterations[frame] >= lane.goalAt;
  const sooner = others.filter(({ goalAt }) => goalAt !== null && goalAt < lane.goalAt).length;
  const arrival = !reached ? "" : !lane.goalAt ? TOO_EASY : `${ordinal(sooner)} to ${briefly ? "goal" : `the goal, at ${grouped(lane.goalAt)}`}`;
  if (frame < iterations.length - 1 || lane.place === undefined) return { words: arrival, leads: lane.goalAt > 0 && !sooner };
  const level = others.filter(({ place }) => place === lane.place).length;
  const end = level === others.length ? "Ends level" : `Ends ${level ? "equal " : ""}${lane.place ? ordinal(lane.place) : "best"}`;
  const goal = arrival || (goalOf(lane) && "goal missed");
  return { words: goal ? `${end}${briefly ? "\n" : " · "}${goal}` : end, leads: !lane.place && level < others.length };
}
