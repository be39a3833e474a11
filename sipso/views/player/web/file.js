// The player in an exported file.
import { Director } from "./director.js";
import { Stored } from "./source.js";

/** @import { Cue } from "./director.js" */

/** @param {HTMLElement} parent @param {{cue: Cue, parts: Record<string, string>}} stored */
export function playFile(parent, { cue, parts }) {
  /** @type {Director} */
  const director = new Director(parent, new Stored(parts), {
    change: (edits) => director.direct({ ...director.cue, ask: { ...director.cue.ask, ...edits } }),
  });
  parent.prepend(director.threshold.element);
  director.direct(cue);
  return director;
}
