// The list of particles, which picks one for the inspector.
import { isHub, nameOf, roleName } from "../common/data.js";
import { el, setText } from "../common/paint.js";

export class Picker {
  /** @type {HTMLOptionElement[]} by particle */
  options = [];
  named = "";

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    /** @type {HTMLSelectElement} */
    this.element = el("select", {
      "aria-label": "Inspect a particle", title: "See why a particle moves. You can also click one.",
      onchange: () => player.select(Number(this.element.value)),
    });
  }

  load() {
    const { scene: { lanes }, selected, editor } = this.player;
    const [{ degree }] = lanes;
    this.element.hidden = lanes.length > 1 || editor.editing;
    this.options = Array.from(degree, (_, value) => el("option", { value }));
    const byDegree = [...this.options].sort((a, b) => degree[b.value] - degree[a.value]);
    this.element.replaceChildren(el("option", { value: -1 }, "Inspect a particle…"), ...byDegree);
    this.element.value = selected;
    this.named = "";
  }

  /** Says what the picture does: who is a hub, and who found the best point. Not for every frame, as a long list is slow to lay out. */
  describe() {
    const { scene: { lanes: [lane] }, frame } = this.player;
    const finder = lane.bestFinder?.[frame];
    const state = `${finder} ${lane.kc[frame]}`;
    if (state === this.named) return;
    this.named = state;
    this.options.forEach((option, i) => {
      const mark = i !== finder ? "" : lane.lines ? "Best so far: " : "Green ring: ";
      const role = !lane.hasRoles ? "" : `, k = ${lane.degree[i]}${isHub(lane, frame, i) ? `, ${roleName(lane, true)}` : ""}`;
      setText(option, mark + nameOf(lane, i) + role);
    });
  }
}
