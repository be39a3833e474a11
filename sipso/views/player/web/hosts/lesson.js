// The player of an exported lesson, and its choices among stored runs. lessons/export.py writes it.
import { byId, fileController, inFile } from "./file.js";

/** @import { Look } from "../requests/controller.js" */
/** @import { StoredRuns } from "./file.js" */

/** @param {StoredRuns & {looks: [Look, Look]}} stored */
export default function play(stored) {
  byId("loading").remove();
  const controller = fileController(stored);
  const selects = [...byId("bar").querySelectorAll("select")];

  const configure = () => {
    const config = stored.configs[selects.map((select) => select.value).join() || "run"];
    const { kc } = controller.config.request;
    const keeps = config.threshold?.stops?.includes(Number(kc));
    const look = stored.looks[Number(byId("predict").hidden)];
    controller.configure({ ...config, request: keeps ? { ...config.request, kc } : config.request, look: look.links ? inFile(look) : look });
  };

  byId("text").addEventListener("step", configure);
  for (const select of selects) select.onchange = configure;
  configure();
}
