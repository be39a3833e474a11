// The player of an exported lesson, and its choices among stored runs. lessons/export.py writes it.
import { byId, fileDirector, inFile } from "./file.js";

/** @import { Look } from "../asking/director.js" */
/** @import { StoredRuns } from "./file.js" */

/** @param {StoredRuns & {looks: [Look, Look]}} stored */
export default function play(stored) {
  byId("loading").remove();
  const director = fileDirector(stored);
  const selects = [...byId("bar").querySelectorAll("select")];

  const direct = () => {
    const cue = stored.cues[selects.map((select) => select.value).join() || "run"];
    const { kc } = director.cue.ask;
    const keeps = cue.threshold?.stops?.includes(Number(kc));
    const look = stored.looks[Number(byId("predict").hidden)];
    director.direct({ ...cue, ask: keeps ? { ...cue.ask, kc } : cue.ask, look: look.links ? inFile(look) : look });
  };

  byId("text").addEventListener("step", direct);
  for (const select of selects) select.onchange = direct;
  direct();
}
