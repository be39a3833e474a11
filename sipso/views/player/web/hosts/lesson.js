// An exported lesson: its steps, and its choices among stored runs. lessons/export.py writes it.
import { byId, fileDirector, inFile } from "./file.js";

/** @import { Look } from "../asking/director.js" */
/** @import { StoredRuns } from "./file.js" */

/** @param {StoredRuns & {looks: [Look, Look], answer: number}} stored */
export default function play(stored) {
  const director = fileDirector(stored);
  const selects = [...byId("bar").querySelectorAll("select")];
  let revealed = false;

  const direct = () => {
    const cue = stored.cues[selects.map((select) => select.value).join() || "run"];
    const { kc } = director.cue.ask;
    const keeps = cue.threshold?.stops?.includes(Number(kc));
    const look = stored.looks[Number(revealed)];
    director.direct({ ...cue, ask: keeps ? { ...cue.ask, kc } : cue.ask, look: look.links ? inFile(look) : look });
  };

  /** @param {string} step */
  const go = (step) => {
    for (const section of byId("text").querySelectorAll("section")) section.hidden = section.id !== step;
    byId("text").scrollTop = 0;
    byId(step).focus({ preventScroll: true });
    revealed = step !== "predict";
    direct();
  };

  byId("predict").querySelectorAll("button").forEach((button, guess) => {
    button.onclick = () => {
      byId("guess").textContent = `You predicted: ${button.textContent}`;
      byId("verdict").textContent = guess === stored.answer ? "As you predicted:" : "The answer:";
      go("watch");
    };
  });
  byId("onward").onclick = () => go("explain");
  byId("again").onclick = () => go("predict");
  for (const select of selects) select.onchange = direct;
  direct();
}
