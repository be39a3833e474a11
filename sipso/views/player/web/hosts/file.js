// The player in an exported file. export.py writes what it is given.
import { Controller } from "../requests/controller.js";
import { Stored } from "../requests/source.js";

/** @import { PlayerConfig, Look } from "../requests/controller.js" */
/** @typedef {{configs: Record<string, PlayerConfig>, parts: Record<string, string>}} StoredRuns */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const NO_SERVER = "Editing links needs the server, as each network is a new run. Start SIPSO Lab with the command sipso, or ask your teacher for its address.";

/** A look for a file, whose "Edit links" says why it cannot. @param {Look} [look] @returns {Look} */
export const inFile = (look) => ({ ...look, links: { open: look?.links?.open, refusal: NO_SERVER } });

/** @param {StoredRuns} stored */
export function fileController({ parts }) {
  /** @type {Controller} */
  const controller = new Controller(byId("stage"), new Stored(parts), {
    change: (edits) => controller.configure({ ...controller.config, request: { ...controller.config.request, ...edits } }),
  });
  byId("bar").append(controller.threshold.element);
  return controller;
}

/** @param {StoredRuns} stored */
export default function play(stored) {
  fileController(stored).configure({ ...stored.configs.run, look: inFile(stored.configs.run.look) });
}
