// A finished game's debrief. Its script and its data are fetched only then.
import { post, repeat } from "./connection.js";
import { button, make } from "./parts.js";

const [FOR_MAP, FOR_PART] = [15000, 90000]; // ms of patience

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
    const ask = (/** @type {string} */ action, /** @type {number} */ patience, fields = {}) => post(action, { ...this.identity, game, ...fields }, AbortSignal.timeout(patience));
    const wait = make("p", { class: "wait", role: "status" }, "The game is over. Uncovering the map…");
    const place = make("div", {}, wait);
    this.element.replaceChildren(place);
    try {
      // A browser remembers an import that has failed, so each new try has its own address.
      const attempt = () => Promise.all([import(this.script + (this.tries ? `?${this.tries}` : "")), ask("debrief", FOR_MAP).then((answer) => answer.json())]);
      const ready = await repeat(attempt, () => place.isConnected, () => {
        this.tries++;
        wait.textContent = "The game is over. The result has not arrived yet. Trying again…";
      });
      ready?.[0].showDebrief(place, ready[1], (/** @type {string} */ part) => ask("debrief_part", FOR_PART, { part }));
    } catch (error) {
      const cause = /** @type {Error} */ (error).message;
      place.replaceChildren(make("p", { class: "wait", role: "alert" }, `The result cannot be shown. ${cause} `, button("Try again", () => this.load(game))));
    }
  }
}
