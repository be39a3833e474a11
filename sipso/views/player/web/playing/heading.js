// The sentence over the views, and the switch between two coordinates and all of them.
import { goalOf } from "./outcome.js";
import { el, setText } from "../common/paint.js";
import { setTerms } from "../glossary/terms.js";

export class Heading {
  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.sentence = el("span", { class: "aim" });
    this.goal = el("strong");
    this.offer = el("button", { class: "offer", onclick: () => player.send({ type: "edit", edits: player.scene.offer.edits, atRest: true }) });
    /** @type {HTMLButtonElement[]} */
    this.views = [false, true].map((whole) => el("button", {
      title: whole ? "Draw every particle whole" : "Look along two coordinates, over the landscape",
      onclick: () => player.send({ type: "view", whole }),
    }));
    this.switch = el("div", { class: "span views", role: "group", "aria-label": "Coordinates shown" }, ...this.views);
    this.element = el("div", { class: "heading" }, el("p", {}, this.sentence, " ", this.goal, this.offer));
  }

  /** @param {HTMLElement} head Of the first swarm, which has the switch unless it is one of several. */
  load(head) {
    const { aim, offer, actions, lanes } = this.player.scene;
    const [{ dimensions, lines }] = lanes;
    setTerms(this.sentence, aim, { particles: "particle", dimensions: "dimensions" });
    const goals = [...new Set(lanes.map(goalOf))]; // a lone swarm has its goal beside its best value
    setTerms(this.goal, lanes.length > 1 && goals.length === 1 && goals[0] ? `The goal is ${goals[0]}.` : "", { goal: "goal" });
    setText(this.offer, offer?.label ?? "");
    this.offer.hidden = !offer;
    this.switch.hidden = !actions?.includes("view");
    [dimensions > 2 ? `2 of ${dimensions}` : "plane", dimensions > 2 ? `all ${dimensions}` : "lines"].forEach((label, at) => {
      setText(this.views[at], label);
      this.views[at].ariaPressed = String(Boolean(at) === Boolean(lines));
    });
    const home = lanes.length > 1 ? this.element : head;
    if (this.switch.parentNode !== home) home.insertBefore(this.switch, lanes.length > 1 ? null : home.lastChild);
  }
}
