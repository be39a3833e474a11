// A round's countdown, by the server's clock.
import { make } from "./parts.js";

/** @import { Round } from "./state.js" */

const HURRY = 5; // seconds

export class Clock {
  bar = make("i");
  text = make("b");
  element = make("div", { class: "clock", role: "timer", "aria-label": "Time left in this round" }, make("span", {}, this.bar), this.text);
  /** @type {Round | null} */
  round = null;

  /** @param {{now: number}} connection */
  constructor(connection) {
    this.connection = connection;
    setInterval(() => this.round?.closes && this.show(this.round), 200);
  }

  /** @param {Round | null} round */
  show(round) {
    this.round = round;
    this.element.hidden = !round?.closes;
    if (!round?.closes) return;
    const left = Math.min(round.seconds, Math.max(0, round.closes - this.connection.now));
    this.text.textContent = `${Math.ceil(left)} s`;
    this.bar.style.width = `${(100 * left) / round.seconds}%`;
    this.element.classList.toggle("hurry", left <= HURRY);
  }
}
