// A pooled run, or two entries, in the ordinary player. Its scripts are fetched at the first use.
import { unpack } from "../common/data.js";
import { post } from "./connection.js";
import { button, make } from "./parts.js";

/** @import { Connection } from "./connection.js" */
/** @import { TeacherState } from "./state.js" */

export class Flight {
  stage = make("div");
  key = "";
  /** @type {import("../requests/controller.js").Controller | null} */
  controller = null;

  /** @param {Connection<TeacherState>} connection @param {string} scripts Their folder. */
  constructor(connection, scripts) {
    this.connection = connection;
    this.scripts = new URL(scripts, location.href);
    this.root = this.stage.attachShadow({ mode: "open" });
    this.element = make("section", { class: "flight" }, button("← Back to the results", () => connection.act("fly", { runs: [] })), this.stage);
  }

  /** @param {number[][]} runs None ends it. */
  async show(runs) {
    const key = runs.join(" ");
    if (key === this.key) return;
    this.key = key;
    this.controller?.close();
    this.controller = null;
    if (!key) return;
    try {
      const [{ Controller }, styles, scene] = await Promise.all([
        import(new URL("requests/controller.js", this.scripts).href),
        fetch(new URL("styles.css", this.scripts)).then((answer) => answer.text()),
        post("scene", this.connection.identity, AbortSignal.timeout(60000)).then((answer) => answer.arrayBuffer()).then(unpack),
      ]);
      if (key !== this.key || this.controller) return;
      this.root.replaceChildren(make("style", {}, styles));
      const source = { offers: (/** @type {string} */ part) => part === "scene", kept: () => scene, fetch: async () => scene };
      this.controller = new Controller(this.root, source, { change() {} });
      this.controller?.configure({ request: { runs: key }, threshold: null, look: { playbackKey: key, presenting: true, speed: 2 } });
    } catch (error) {
      this.key = "";
      this.connection.page.say(`The run cannot be shown. ${/** @type {Error} */ (error).message}`, true);
    }
  }
}
