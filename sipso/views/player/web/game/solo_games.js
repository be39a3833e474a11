// A lone player's games: kept in the browser, and sent whole with each request.
import { Refusal } from "../class/connection.js";
import { Kept } from "../class/keys.js";

/** @typedef {{seed: number | string, role: string, moves: number[][]}} Game */

const isPoint = (/** @type {unknown} */ point) => Array.isArray(point) && point.length === 2 && point.every((part) => typeof part === "number" && part >= 0 && part <= 1);

export class Games {
  kept = new Kept("games");

  /** @param {{rounds: number, mostGames: number}} setup */
  constructor({ rounds, mostGames }) {
    this.rounds = rounds;
    this.most = mostGames;
  }

  /** The oldest first, without any that is damaged. @returns {Game[]} */
  get all() {
    return Object.entries(this.kept.all).flatMap(([name, moves]) => {
      const [, seed, role] = /^(\d{1,10}) (hub|non-hub)$/.exec(name) ?? [];
      return role && Array.isArray(moves) && moves.length <= this.rounds && moves.every(isPoint) ? [{ seed: Number(seed), role, moves }] : [];
    });
  }

  get finished() {
    return this.all.filter(({ moves }) => moves.length === this.rounds);
  }

  /** @param {Game["seed"]} seed @param {string} role @returns {Game} */
  find(seed, role) {
    return this.all.find((game) => game.seed === seed && game.role === role) ?? { seed, role, moves: [] };
  }

  /** Games that were given up make room first. @param {Game} game */
  keep({ seed, role, moves }) {
    const others = this.all.filter((game) => game.seed !== seed || game.role !== role);
    const spare = [...others.filter((game) => game.moves.length < this.rounds), ...others];
    if (others.length >= this.most) this.kept.set(`${spare[0].seed} ${spare[0].role}`, undefined);
    this.kept.set(`${seed} ${role}`, moves);
  }

  forget() {
    for (const name of Object.keys(this.kept.all)) this.kept.set(name, undefined);
  }
}

/** One try. @param {string} part @param {object} game @param {number} patience In ms. */
export async function post(part, game, patience) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`api/game/${part}`, { method: "POST", headers, body: JSON.stringify(game), signal: AbortSignal.timeout(patience), redirect: "manual" });
  if (response.headers.has("sipso-failure")) throw new Refusal(await response.text(), response);
  if (!response.ok) throw new Error("The server cannot be reached.");
  return response;
}
