// What frames a swarm, however it is drawn: its name, its best value, its legend and its notes.
import { isHub, neighbours, roleCounts, roleName, short } from "../common/data.js";
import { Surface, el, legendKey, lookOf, roleLook, setText } from "../common/paint.js";

/** @typedef {{left: number, top: number, width: number, height: number}} Area */

const LEAST_WITH_MARGINS = 225; // pixels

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
    this.status = el("span", { class: "status" });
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
    this.title.style.borderColor = single ? "" : lane.color;
    // Side by side, the lanes use the same words.
    const speaker = scene.lanes.find((/** @type {any} */ one) => one.standing) ?? lane;
    const occurring = [true, false].filter((hub) => scene.lanes.some((/** @type {any} */ one) => one.hasRoles && (one.kcRange || isHub(one, 0, 0) === hub)));
    const many = lane.kcRange && !lane.standing && (lane.kcMoves ? "over kc links" : `over ${lane.kc[0]} link${lane.kc[0] === 1 ? "" : "s"}`);
    const keys = JSON.stringify([theme.signature, lane.words, occurring, Boolean(speaker.standing), many, marks]);
    if (keys === this.keys) return;
    this.keys = keys;
    /** @param {boolean} hub */
    const roleKey = (hub) => {
      const key = legendKey(roleName(speaker, hub), /** @type {any} */ ({ ...roleLook(theme, hub), ...stroke(hub) }));
      const moves = lane.words.roles[Number(hub)];
      const does = (hub && many ? ` (${many})` : "") + (moves ? `: ${moves}` : "");
      if (single) key.lastChild.append(el("span", { class: "does" }, does));
      return key;
    };
    const roles = lane.learns ? theme.operators.map((/** @type {any} */ look) => legendKey(look.name, look))
      : lane.hasRoles ? occurring.map(roleKey)
      : [legendKey(lane.words.point, /** @type {any} */ (lookOf(theme, lane, 0, 0)))];
    if (speaker.standing && single && !lane.lines) roles.push(el("span", {}, "large: k > kc"));
    const others = marks.map(([label, look]) => legendKey(label, /** @type {any} */ (look)));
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

  /** Who stands out: the particle pointed at with its neighbours, and those of the degree pointed at. */
  findLit() {
    const { lane, player: { lit, litDegree } } = this;
    this.peers = litDegree < 0 || !lane.hasRoles ? [] : this.order.filter((i) => lane.degree[i] === litDegree);
    this.bright = new Set([...this.peers, ...(lit < 0 ? [] : [lit, ...neighbours(lane, lit)])]);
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
    setText(this.title, lane.switches.length ? `${lane.words.name}, kc = ${lane.kc[frame]}` : lane.label);
    const reached = lane.goalAt !== null && scene.iterations[frame] >= lane.goalAt;
    const verdict = lane.goalAt === 0 ? "goal too easy: met at the start" : `goal ${width < 480 ? "" : "reached "}at ${lane.goalAt}`;
    const goal = reached && lanes < 3 && width > 250 ? ` · ${verdict}` : "";
    setText(this.status, `best ${this.valueAt(frame, lanes > 1 ? 4 : lane.unit ? 5 : 6)}${goal}`);
    this.finish.hidden = !reached || !lane.goalAt || lanes < 3;
    const place = scene.lanes.filter((/** @type {any} */ { goalAt }) => goalAt !== null && goalAt < lane.goalAt).length;
    setText(this.finish, `${["1st", "2nd", "3rd"][place] ?? `${place + 1}th`} to ${width < 200 ? "goal" : `the goal, at ${lane.goalAt}`}`);
    this.finish.classList.toggle("first", !place);
    const said = sentences.filter(Boolean);
    if (this.caption.textContent.trim() !== said.join(" ")) this.caption.replaceChildren(...said.flatMap((text) => [el("span", {}, text), " "]));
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
      `${lane.label} at iteration ${scene.iterations[frame]}, ${how}: ` +
      `${lane.hasRoles ? roleCounts(lane, frame) : `${lane.degree.length} ${lane.flies ? "particles" : "points"}`}. ` +
      `Best value ${this.valueAt(frame, lane.unit ? 5 : 3)}, diversity ${short(lane.diversity[frame])}.` +
      (lane.condition?.states[frame] ? ` ${this.condition(false)}.` : "") + more,
    );
  }
}
