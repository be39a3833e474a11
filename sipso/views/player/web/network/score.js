// How the edited network does over many seeds, beside the one that it started from.
import { grouped, short } from "../common/data.js";
import { el, setText } from "../common/paint.js";

/**
 * @typedef {{steps: number | null, successes: number | null, value: number | null}} Side
 * @typedef {{seeds: number, goal: number | null, now: Side | null, before: Side | null, verdict: string, sentence: string}} Score As score.py has it.
 */

export class ScoreView {
  /** @type {Score | null} it stays, faintly, until the next has come */
  score = null;

  constructor() {
    this.title = el("h2");
    this.sentence = el("p", { class: "verdict", role: "status" });
    this.rows = ["Now", "At the start"].map((name) => {
      const [figure, bar, successes] = [el("strong"), el("i"), el("span", { class: "note" })];
      return { figure, bar, successes, element: el("div", { class: "side" }, el("span", {}, name), figure, bar, successes) };
    });
    /** @type {HTMLElement} */
    this.element = el("div", { class: "score", role: "group", "aria-label": "Score" }, this.title, ...this.rows.map((row) => row.element), this.sentence);
  }

  /** @param {Score | null | undefined} score Undefined while it is on its way; null if none is wanted. */
  show(score) {
    this.element.hidden = score === null;
    this.element.ariaBusy = String(!score);
    if (score !== undefined) this.score = score;
    const { seeds, goal, now, before, verdict = "", sentence = "Running many seeds…" } = this.score ?? {};
    const sides = [now, before];
    const byValue = goal === null || sides.some((side) => side?.value != null);
    const longest = Math.max(1, ...sides.map((side) => side?.steps ?? 0));
    setText(this.title, `Median ${byValue ? "final value" : "steps to the goal"}`);
    setText(this.sentence, sentence);
    this.element.dataset.verdict = verdict;
    this.rows.forEach(({ figure, bar, successes, element }, at) => {
      const side = sides[at];
      const steps = side?.steps == null ? "–" : grouped(Math.round(side.steps));
      element.hidden = side === null;
      setText(figure, !side ? "…" : byValue ? short(side.value ?? NaN) : steps);
      figure.title = side && !byValue && side.steps === null ? "At least half of the runs miss the goal" : "";
      bar.style.width = `${(100 * (side?.steps ?? 0)) / longest}%`;
      setText(successes, !side ? "" : side.successes === null ? `of ${seeds} seeds` : `${side.successes} of ${seeds} seeds reach it`);
    });
  }
}
