// A lesson's prediction as a poll: its choices, and the tallies once they are revealed.
import { make, rendered } from "./parts.js";

/** @import { Poll } from "./state.js" */

/** @param {number} choice As `letter` in lessons/reader.py. */
export const letter = (choice) => (choice < 26 ? String.fromCharCode(65 + choice) : String(choice + 1));

/** @param {Poll} poll @param {number} choice */
function bars({ tallies }, choice) {
  return tallies.map((tally, round) => {
    if (!tally) return null;
    const share = Math.round((100 * tally[choice]) / Math.max(1, tally.reduce((sum, count) => sum + count)));
    const name = tallies.length > 1 && make("span", { class: "round" }, `Vote ${round + 1}`);
    const bar = make("span", { class: "track" }, make("i", { style: `width: ${share}%` }));
    return make("span", { class: `bar ${round < tallies.length - 1 ? "earlier" : ""}` }, name, bar, make("span", { class: "count" }, `${tally[choice]} (${share}%)`));
  });
}

/** @param {Poll} poll @param {{chosen: number | null, choose: (choice: number) => void}} [voter] */
export function pollParts(poll, voter) {
  const choices = poll.choices.map((html, at) => {
    const notes = [at === voter?.chosen && "Your vote", at === poll.right && "✓ The answer"].filter(Boolean).join(" · ");
    const inside = [make("b", { class: "letter" }, letter(at)), make("span", { class: "about" }, rendered("span", html), notes && make("small", {}, notes), ...bars(poll, at))];
    const look = `choice ${at === poll.right ? "right" : ""} ${at === voter?.chosen ? "chosen" : ""}`;
    if (!voter || !poll.open) return make("li", {}, make("div", { class: look }, ...inside));
    return make("li", {}, make("button", { class: look, "aria-pressed": String(at === voter.chosen), "data-name": at, onclick: () => voter.choose(at) }, ...inside));
  });
  return [rendered("div", poll.question), make("ul", { class: "choices" }, ...choices)];
}

/** For a screen reader. @param {Poll} poll */
export const tallyText = ({ tallies }) => tallies.at(-1)?.map((count, at) => `${letter(at)}: ${count}`).join(", ") ?? "";
