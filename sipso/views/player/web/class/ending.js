// A finished game's debrief. Its script and its data are fetched only then.
import { Refusal, post } from "./connection.js";
import { button, make } from "./parts.js";

const PATIENCE = 90000; // ms

export class Ending {
  element = make("section", { class: "ending", hidden: true, tabindex: 0, "aria-label": "What the game shows" });
  game = 0;
  tries = 0;

  /** @param {{key: string}} identity @param {string} scripts Their folder. */
  constructor(identity, scripts) {
    this.identity = identity;
    this.script = new URL(`${scripts}game/debrief.js`, location.href).href;
  }

  /** @param {number} game 0 for none. */
  show(game) {
    if (game === this.game) return;
    this.game = game;
    this.element.hidden = !game;
    this.element.replaceChildren();
    if (game) this.load(game);
  }

  /** @param {number} game */
  async load(game) {
    const ask = (/** @type {string} */ action, fields = {}) => post(action, { ...this.identity, game, ...fields }, AbortSignal.timeout(PATIENCE));
    const place = make("div", {}, make("p", { class: "wait", role: "status" }, "The game is over. Uncovering the map…"));
    this.element.replaceChildren(place);
    try {
      // A browser remembers an import that has failed, so each new try has its own address.
      const [{ showDebrief }, data] = await Promise.all([import(this.script + (this.tries ? `?${this.tries}` : "")), ask("debrief").then((answer) => answer.json())]);
      if (!place.isConnected) return;
      place.replaceChildren();
      showDebrief(place, data, (/** @type {string} */ part) => ask("debrief_part", { part }));
    } catch (error) {
      this.tries++;
      const cause = error instanceof Refusal ? error.message : "The server cannot be reached.";
      place.replaceChildren(make("p", { class: "wait", role: "alert" }, `The result cannot be shown. ${cause} `, button("Try again", () => this.load(game))));
    }
  }
}
