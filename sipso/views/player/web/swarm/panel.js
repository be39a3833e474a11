// What frames a swarm, however it is drawn: its name, its best value, its legend and its notes.
import { counted, isHub, roleCounts, roleName, short } from "../common/data.js";
import { heardBy } from "../common/informers.js";
import { Surface, el, legendKey, lookOf, roleLook, setText } from "../common/paint.js";
import { goalWords, placing } from "../playing/outcome.js";
import { setTerms, withTerms } from "../glossary/terms.js";

/** @typedef {{left: number, top: number, width: number, height: number}} Area */

const LEAST_WITH_MARGINS = 250; // pixels

/** What makes a particle a hub, in a legend's words. @param {any} lane */
function hubLinks({ kcMoves, kc: [kc] }) {
  if (kcMoves) return "over kc links";
  return kc < 0 ? "even with no link" : kc === 0 ? "any link" : `over ${counted(kc, "link")}`;
}

export class SwarmPanel {
  /** @type {any} */
  lane = null;
  /** @type {number[]} all particles, the fully informed last */
  order = [];
  /** @type {number[]} those of the lit degree */
  peers = [];
  /** @type {Set<number>} */
  bright = new Set();
  keys = "";
  inset = "";

  /** @param {any} player @param {number} index */
  constructor(player, index) {
    this.player = player;
    this.index = index;
    this.surface = new Surface("The swarm");
    this.title = el("h2");
    this.best = el("span");
    this.goal = el("span", { class: "goal" });
    this.status = el("span", { class: "status" }, this.best, " ", this.goal);
    this.legend = el("div", { class: "legend" });
    this.marks = el("div", { class: "legend marks" });
    this.caption = el("p", { class: "caption" });
    this.message = el("p", { class: "message", hidden: true });
    this.finish = el("p", { class: "finish", hidden: true });
    this.notes = el("div", { class: "notes" }, this.message, this.finish);
    this.surface.box.append(this.notes);
    this.head = el("div", { class: "head" }, this.title, this.status);
    this.under = el("div", { class: "under" }, this.marks, this.caption);
    this.element = el("div", { class: "panel swarm" }, this.head, this.legend, this.surface.box, this.under);
  }

  get small() {
    return Math.min(this.surface.width, this.surface.height) < LEAST_WITH_MARGINS;
  }

  /** The room left of a plot and under it. */
  get margins() {
    const { size } = this.player.theme;
    return this.small ? [0, 1] : [Math.round(4.5 * size), Math.round(2.8 * size)];
  }

  /** @param {[string, object][]} marks What is drawn beside the particles. @param {(hub: boolean) => object} [stroke] How a role's line looks. */
  loadPanel(marks, stroke = () => ({})) {
    const { scene, theme } = this.player;
    const lane = (this.lane = scene.lanes[this.index]);
    const standing = lane.standing ?? lane.degree;
    this.order = Array.from(lane.degree, (_, i) => i).sort((a, b) => standing[a] - standing[b]);
    const single = scene.lanes.length === 1;
    this.title.title = single ? "" : lane.label; // a narrow lane may cut it
    this.title.style.borderColor = single ? "" : lane.color;
    // Side by side, the lanes use the same words.
    const speaker = scene.lanes.find((/** @type {any} */ one) => one.standing) ?? lane;
    const occurring = [true, false].filter((hub) => scene.lanes.some((/** @type {any} */ one) => one.hasRoles && (one.kcRange || isHub(one, 0, 0) === hub)));
    const many = lane.kcRange && !lane.standing && hubLinks(lane);
    const keys = JSON.stringify([theme.signature, lane.words, occurring, Boolean(speaker.standing), many, marks]);
    if (keys === this.keys) return;
    this.keys = keys;
    /** @param {boolean} hub */
    const roleKey = (hub) => {
      const name = roleName(speaker, hub);
      const key = withTerms(legendKey(name, /** @type {any} */ ({ ...roleLook(theme, hub), ...stroke(hub) })), this.index ? {} : { [name]: name });
      const moves = lane.words.roles[Number(hub)];
      const does = (hub && many ? ` (${many})` : "") + (moves ? `: ${moves}` : "");
      if (single) key.lastElementChild?.append(el("span", { class: "does" }, does));
      return key;
    };
    const roles = lane.learns ? theme.operators.map((/** @type {any} */ look) => legendKey(look.name, look))
      : lane.hasRoles ? occurring.map(roleKey)
      : [legendKey(lane.words.point, /** @type {any} */ (lookOf(theme, lane, 0, 0)))];
    if (speaker.standing && single && !lane.lines) roles.push(el("span", {}, "large: k > kc"));
    const others = marks.map(([label, look]) => withTerms(legendKey(label, /** @type {any} */ (look)), { optimum: "optimum", cycloid: "cycloid" }));
    // The longer names leave a narrow lane room for one more key, so the lanes share the rest out.
    const crowded = (speaker.standing || lane.lines) && scene.lanes.length > 2;
    this.legend.replaceChildren(...roles, ...(single ? [] : crowded ? others.slice(this.index, this.index + 1) : others));
    this.marks.replaceChildren(...(single ? others : []));
  }

  /** @param {Area} area */
  placeNotes({ left, top, width, height }) {
    const { surface } = this;
    const inset = `auto ${surface.width - left - width + 4}px ${surface.height - top - height + (this.small ? 17 : 7)}px ${left + 4}px`;
    if (inset !== this.inset) this.notes.style.inset = this.inset = inset;
  }

  /** Who stands out: the particle pointed at with those that it hears, and those of the degree pointed at. */
  findLit() {
    const { lane, player: { frame, lit, litDegree } } = this;
    this.peers = litDegree < 0 || !lane.hasRoles ? [] : this.order.filter((i) => lane.degree[i] === litDegree);
    this.bright = new Set([...this.peers, ...(lit < 0 ? [] : [lit, ...heardBy(lane, frame, lit)])]);
  }

  /** The lane's name, with the kc of this frame. @returns {string} */
  get name() {
    const { label, switches, kc } = this.lane;
    return switches.length ? label.replace(/(auto )?kc = -?\d+|adaptive kc/, `kc = ${kc[this.player.frame]}`) : label;
  }

  get hubEdge() {
    const { theme } = this.player;
    return theme.dark ? theme.paper : "#6b4a00";
  }

  get sigma() {
    return `σ\u00a0=\u00a0${short(this.lane.diversity[this.player.frame], 2)}`;
  }

  /** What holds of the run now, however it is seen. @param {boolean} briefly @returns {string} */
  condition(briefly) {
    const { lane, player: { scene, frame } } = this;
    const [first, last] = lane.span ?? [];
    const now = scene.iterations[frame];
    if (now < first || now > last) return now < first ? `Starts at iteration ${first}` : `Ended at iteration ${last}`;
    const words = lane.condition?.words[lane.condition.states[frame]] ?? "";
    return briefly ? words.split(":")[0] + (words.includes("stuck") ? " on a wall" : "") : words;
  }

  /** @param {unknown[]} sentences Those that are false are left out. @param {string} message */
  drawWords(sentences, message) {
    const { lane, surface: { width }, player: { frame, scene } } = this;
    const lanes = scene.lanes.length;
    const race = lanes > 1;
    setTerms(this.title, this.name, lane.source ? {} : { [lane.words.name]: lane.words.name });
    setTerms(this.best, `best ${this.valueAt(frame, race ? 4 : lane.unit ? 5 : 6)}`, this.index ? {} : { best: "best value" });
    setTerms(this.goal, race ? "" : goalWords(lane, scene.iterations[frame]), { goal: "goal" });
    const { words, leads } = race ? placing(scene, lane, frame, width < 200) : { words: "", leads: false };
    this.finish.hidden = !words;
    setText(this.finish, words);
    this.finish.classList.toggle("first", leads);
    const said = /** @type {string[]} */ (sentences.filter(Boolean));
    if (this.caption.children.length !== said.length) this.caption.replaceChildren(...said.flatMap(() => [el("span"), " "]));
    said.forEach((text, at) => setTerms(this.caption.children[at], text, this.index ? {} : { Slice: "slice", slice: "slice" }));
    this.message.hidden = !message;
    setText(this.message, message);
  }

  /** @param {number} frame @param {number} digits */
  valueAt(frame, digits) {
    const { bestValue, unit } = this.lane;
    // Its last zeros stay, or a number with a unit would jump about.
    return unit ? `${bestValue[frame].toPrecision(digits)} ${unit}` : short(bestValue[frame], digits);
  }

  /** @param {string} how @param {string} more */
  describeAs(how, more) {
    const { lane, player: { frame, scene } } = this;
    this.surface.describe(
      `${this.name} at iteration ${scene.iterations[frame]}, ${how}: ` +
      `${lane.hasRoles ? roleCounts(lane, frame) : `${lane.degree.length} ${lane.flies ? "particles" : "points"}`}. ` +
      `Best value ${this.valueAt(frame, lane.unit ? 5 : 3)}, diversity ${short(lane.diversity[frame])}.` +
      (lane.condition?.states[frame] ? ` ${this.condition(false)}.` : "") + more,
    );
  }
}
