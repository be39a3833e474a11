// The results of the activity that the teacher has chosen: a poll, a pool or a board.
import { boardParts } from "./board.js";
import { fill, make } from "./parts.js";
import { pollParts, tallyText } from "./poll.js";
import { poolParts } from "./pool.js";

/** @import { Connection } from "./connection.js" */
/** @import { TeacherState } from "./state.js" */

export class ResultsView {
  title = make("h2");
  count = make("p", { class: "answered", role: "status" });
  body = make("div", { class: "body" });
  element = make("section", { class: "results" }, make("div", { class: "top" }, this.title, this.count), this.body);
  problem = "";
  picked = 0;
  activity = 0;
  /** @type {TeacherState | null} */
  state = null;

  /** @param {Connection<TeacherState>} connection */
  constructor(connection) {
    this.connection = connection;
    // A button that is replaced under a finger never gets its click.
    this.body.onpointerdown = () => (this.held = true);
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => setTimeout(() => {
        this.held = false;
        if (this.state) this.show(this.state);
      }, 100));
    }
  }

  /** @param {TeacherState} state */
  show(state) {
    const { results, seats } = (this.state = state);
    if (!results || this.held) return;
    if (results.id !== this.activity) [this.activity, this.picked] = [results.id, 0];
    const { kind, answered, simulated } = results;
    const again = kind === "vote" && results.tallies.length > 1 ? `, vote ${results.tallies.length}` : "";
    const verb = { vote: "voted", pool: "sent a run" }[kind] ?? "handed in";
    const tally = kind === "vote" ? tallyText(results) : "";
    this.body.dataset.kind = kind;
    fill(this.title, [results.title, again], () => [results.title + again]);
    fill(this.count, [answered, seats.length, simulated, verb, tally], () => [
      make("b", { "data-answered": answered }, `${answered} of ${seats.length}`), ` have ${verb}`,
      simulated > 0 && make("span", { class: "simulated" }, `${simulated} simulated`), make("span", { class: "unseen" }, ` ${tally}`),
    ]);
    const fly = (/** @type {number[][]} */ ...runs) => this.connection.act("fly", { runs });
    const choose = (/** @type {string} */ problem) => {
      this.problem = problem;
      this.show(this.state ?? state);
    };
    const pick = (/** @type {number} */ seat) => {
      if (this.picked && this.picked !== seat) fly([this.picked, 0, 0], [seat, 0, 0]);
      this.picked = this.picked ? 0 : seat;
      this.show(this.state ?? state);
    };
    fill(this.body, [{ ...results, answered: 0, simulated: 0 }, this.problem, this.picked], () => {
      if (kind === "vote") return pollParts(results);
      return kind === "pool" ? poolParts(results.charts, this.problem, choose, fly) : boardParts(results, this.picked, pick);
    });
  }
}
