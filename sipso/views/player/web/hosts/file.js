// The player in an exported file. export.py writes what it is given.
import { Director } from "../asking/director.js";
import { Stored } from "../asking/source.js";

/** @import { Cue, Look } from "../asking/director.js" */
/** @typedef {{cues: Record<string, Cue>, parts: Record<string, string>}} StoredRuns */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const NO_SERVER = "Editing links needs the server, as each network is a new run. Start SIPSO Lab with the command sipso, or ask your teacher for its address.";

/** A look for a file, whose "Edit links" says why it cannot. @param {Look} [look] @returns {Look} */
export const inFile = (look) => ({ ...look, links: { open: look?.links?.open, refusal: NO_SERVER } });

/** @param {StoredRuns} stored */
export function fileDirector({ parts }) {
  /** @type {Director} */
  const director = new Director(byId("stage"), new Stored(parts), {
    change: (edits) => director.direct({ ...director.cue, ask: { ...director.cue.ask, ...edits } }),
  });
  byId("bar").append(director.threshold.element);
  return director;
}

/** @param {StoredRuns} stored */
export default function play(stored) {
  fileDirector(stored).direct({ ...stored.cues.run, look: inFile(stored.cues.run.look) });
}
