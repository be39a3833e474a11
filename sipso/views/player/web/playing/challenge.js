// A lesson's challenge over the player: the task, and the verdict on the run that is on screen.
import { el, setText } from "../common/paint.js";

/** @import { PartRequest } from "../requests/source.js" */
/**
 * @typedef {{task: string, request: PartRequest, verdict?: Verdict}} Challenge `Challenge.config` in challenge.py. With a verdict, none is asked for.
 * @typedef {{label: string, figure: string, met: boolean | null}} Check
 * @typedef {{verdict: string, title: string, sentence: string, checks: Check[]}} Verdict As judge.py has it.
 */

const NO_SERVER = "This page cannot take an answer or judge it. That needs the live SIPSO Lab.";

/** @param {Check} check */
function tile({ label, figure, met }) {
  const mark = met === null ? null : el("i", { role: "img", "aria-label": met ? "met" : "not met" }, met ? "✓" : "✗");
  return el("div", { "data-met": String(met) }, el("span", {}, label), " ", el("strong", {}, figure, " ", mark));
}

export class ChallengeView {
  /** @type {Verdict | null} its figures stay, faintly, until the next has come */
  last = null;
  trouble = "";

  constructor() {
    this.task = el("p", { class: "task" });
    this.title = el("strong", { class: "title" });
    this.sentence = el("span");
    this.checks = el("div", { class: "checks" });
    /** @type {HTMLElement} */
    this.element = el(
      "section", { class: "challenge", "aria-label": "Challenge", hidden: true },
      this.task, el("p", { class: "outcome", role: "status" }, this.title, " ", this.sentence), this.checks,
    );
  }

  /** @param {Challenge | undefined} challenge @param {Verdict | null | undefined} verdict Undefined while it is on its way; null if it cannot be had. */
  show(challenge, verdict) {
    this.element.hidden = !challenge;
    const last = verdict ?? (challenge?.task === this.task.textContent ? this.last : null);
    if (last !== this.last) this.checks.replaceChildren(...(last?.checks ?? []).map(tile));
    this.last = last;
    if (verdict !== undefined) this.trouble = "";
    this.element.ariaBusy = String(verdict === undefined);
    this.element.dataset.verdict = verdict?.verdict ?? "";
    setText(this.task, challenge?.task ?? "");
    setText(this.title, verdict?.title ?? (verdict === null ? "Needs the server" : "Judging…"));
    setText(this.sentence, verdict?.sentence ?? (verdict === null ? NO_SERVER : this.trouble));
  }

  /** @param {string} cause */
  fail(cause) {
    setText(this.sentence, (this.trouble = cause));
  }
}
