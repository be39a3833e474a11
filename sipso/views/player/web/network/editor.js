// "Edit links": the network with room to draw in, its tools, and its score.
import { shortcutOf } from "../common/keys.js";
import { Board, linkLooks } from "./board.js";
import { counted, nameOf, roleName } from "../common/data.js";
import { linkEnds } from "./ends.js";
import { Draft, isDrawn, textOf } from "./draft.js";
import { el, legendKey, lookOf, roleLook, setText } from "../common/paint.js";
import { ScoreView } from "./score.js";

/** @import { Edits } from "../requests/controller.js" */
/** @import { Links } from "./draft.js" */
/** @import { PartRequest } from "../requests/source.js" */
/**
 * @typedef {object} LinksOffer `links_offer` in links.py completes what a lesson asks for.
 * @property {boolean} [open] Open the editor at once.
 * @property {string} [start] The network for Reset and for the score, as an address spells it. By default, the one on screen.
 * @property {boolean} [score] False leaves the score out.
 * @property {{text: string, places: number[]}} [started] The links and the drawing of `start`.
 * @property {number} [longest] The characters of a network that an address holds.
 * @property {string} [refusal] Why this network cannot be edited.
 * @property {{label: string, edits: Edits}} [instead] A run whose network can.
 */

/** What a network that has come apart means for the swarm. @param {Links} links @param {(node: number) => string} name */
function apart({ parts }, name) {
  const [alone, groups] = [parts.filter((part) => part.length === 1).flat(), parts.filter((part) => part.length > 1)];
  return [
    alone.length === 1 && `${name(alone[0])} has no links: it follows only its own best, and tells nobody.`,
    alone.length > 1 && `${alone.length} particles have no links: each follows only its own best, and tells nobody.`,
    groups.length > 1 && `The network is split into ${groups.length} swarms that never hear of each other's finds.`,
    parts.length > 1 && "A find in any part counts as the best value.",
  ].filter(Boolean).join(" ");
}

export class LinkEditor {
  /** @type {Draft | null} It outlasts a player, so a visit to another page loses nothing. */
  static draft = null;
  /** @type {PartRequest} the config's, which is ahead of the scene */
  request = {};
  /** @type {Draft | null} if the config's network is one of its */
  draft = null;
  open = false;
  said = ""; // what the last edit did

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.board = new Board();
    this.surface = this.board.surface;
    this.score = new ScoreView();
    /** @param {string} label @param {string} title @param {() => void} onclick @returns {HTMLButtonElement} */
    const button = (label, title, onclick) => el("button", { title, onclick }, label);
    /** @param {string} name @param {() => void} onchange @returns {HTMLSelectElement} */
    const list = (name, onchange) => el("select", { "aria-label": name, onchange });
    this.opening = button("Edit links", "Draw who talks to whom, and see the swarm follow", () => this.setOpen(true));
    this.closing = button("Done", "Back to the charts; the links stay", () => this.setOpen(false));
    this.from = list("From", () => this.choose(Number(this.from.value)));
    this.to = list("To", () => this.refresh());
    this.toggling = button("Link or cut", "Link the two, or cut their link", () => this.toggle(this.board.chosen, Number(this.to.value)));
    this.isolating = button("Cut all its links", "Of the node that you tapped, or chose under From", () => this.isolate());
    this.undoing = button("Undo", "Take the last edit back (Ctrl+Z)", () => this.undo());
    this.resetting = button("Reset", "Back to the network that you started from", () => this.edit(({ start }) => start.text, "Back at the start."));
    this.saving = button("Download", "The edge list as CSV, which More → Your own network reads back", () => player.send({ type: "edges" }));
    this.leaving = button("", "", () => player.send({ type: "edit", edits: this.offer.instead?.edits, atRest: true }));
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    this.hint = el("p", { class: "hint", role: "status" });
    this.remarks = el("p", { class: "remarks", role: "status" });
    this.actions = el("div", { class: "actions" }, this.undoing, this.resetting, this.isolating, this.saving);
    this.lists = el("div", { class: "lists" }, el("label", {}, el("span", {}, "From"), this.from), el("label", {}, el("span", {}, "To"), this.to), this.toggling);
    this.opening.className = "opening";
    this.closing.className = this.leaving.className = "strong";
    this.element = el(
      "div", { class: "editor", onkeydown: (/** @type {KeyboardEvent} */ event) => this.press(event) },
      el("div", { class: "panel drawing" }, el("div", { class: "head" }, el("h2", {}, "Network"), this.status, this.closing), this.hint, this.surface.box, this.legend),
      el("div", { class: "beside" }, this.actions, this.score.element, this.remarks, this.leaving, this.lists),
    );
  }

  /** @returns {LinksOffer} */
  get offer() {
    return this.player.scene.links;
  }

  get lane() {
    return this.player.scene.lanes[0];
  }

  /** Whether the scene has a network that the editor could show. */
  get offered() {
    return Boolean(this.offer && this.player.scene.lanes.length === 1 && this.lane.places && !this.lane.learns);
  }

  get editing() {
    return this.open && this.offered;
  }

  /** What the score depends on, if one is wanted. @returns {PartRequest | false} */
  get scoreRequest() {
    const { draft, offer } = this;
    if (!this.editing || !draft || offer.refusal || offer.score === false || this.player.scene.awaitingPrediction) return false;
    return { ...this.request, network: draft.now.text, before: draft.start.text, names: undefined, particles: undefined, seed: undefined, view: undefined };
  }

  /** @param {boolean} open */
  setOpen(open) {
    [this.open, this.said, this.board.chosen] = [open, "", -1];
    this.player.chosen.editing = open;
    this.player.select(-1);
    this.player.send({ type: "editing" });
    this.player.show();
    (open ? this.closing : this.opening).focus({ preventScroll: true });
    if (open) this.element.firstChild.scrollIntoView({ block: "nearest" });
  }

  /** Keeps the draft in step with the config, as after Back. @param {PartRequest} request @param {boolean} shown Whether the scene is that request's. */
  follow(request, shown) {
    const [old, { board }] = [LinkEditor.draft, this];
    this.request = request;
    if (shown) this.settle();
    const { draft } = LinkEditor;
    const text = draft?.find(request) ?? (shown && this.offered && draft?.start.size === this.lane.degree.length ? textOf(this.lane) : "");
    this.draft = draft?.known.has(text) ? draft : null;
    if (draft !== old) board.chosen = -1;
    if (!this.draft || (draft === old && text === this.draft.now.text)) return;
    this.said = "";
    this.draft.go(text);
    if (this.player.loaded && this.editing) this.load();
  }

  /** Starts a new draft, if the scene's network is none of the old one's. */
  settle() {
    if (!this.editing) return;
    const [{ lane, offer: { started, start }, request }, text] = [this, textOf(this.lane)];
    let { draft } = LinkEditor;
    const fits = started?.places.length === lane.places.length ? started : undefined;
    if (!draft || String(draft.names) !== String(lane.names) || (fits ? fits.text !== draft.start.text : !draft.known.has(text))) {
      draft = LinkEditor.draft = new Draft(fits?.text ?? text, fits?.places ?? lane.places, lane.names);
      draft.go(text);
      draft.past = [];
    }
    draft.known.add(text);
    const word = text === draft.start.text ? request.network : fits && start;
    if (word && !isDrawn(word)) draft.named = { network: word, seed: request.seed, attachments: request.attachments };
  }

  /** Nodes keep their places once the editor is closed, too. @param {any} lane */
  placesOf(lane) {
    const { draft } = LinkEditor;
    return draft && draft.start.size === lane.degree.length && draft.known.has(textOf(lane)) ? draft.places : lane.places;
  }

  /** @param {(draft: Draft) => string} change @param {string} said */
  edit(change, said, back = false) {
    const { draft } = this;
    if (!draft || this.offer.refusal) return;
    draft.go(change(draft), back);
    this.said = said;
    this.load();
    this.player.send({ type: "links", edits: draft.edits(this.request.seed, this.offer.longest ?? 0) });
  }

  /** @param {number} a @param {number} b */
  toggle(a, b) {
    const said = `${this.draft?.now.joins(a, b) ? "Unlinked" : "Linked"} ${this.name(a)} and ${this.name(b)}.`;
    this.edit(({ now }) => now.toggled(a, b), said);
  }

  isolate() {
    const { chosen } = this.board;
    this.choose(-1);
    this.edit(({ now }) => now.without(chosen), `Cut all links of ${this.name(chosen)}.`);
  }

  undo() {
    const last = this.draft?.past.at(-1);
    if (last) this.edit(() => last, "Took the last edit back.", true);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.key === "Escape") this.choose(-1);
    if (shortcutOf(event) !== "z" || event.shiftKey || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.undo();
  }

  /** @param {number} node */
  name(node) {
    return /** @type {string} */ (nameOf(this.lane, node));
  }

  /** @param {number} node −1 for none. */
  choose(node) {
    [this.board.chosen, this.said] = [node, ""];
    this.refresh();
  }

  /** @param {number} node @param {PointerEvent} [event] */
  point(node, event) {
    const { player, board, draft } = this;
    const from = board.drag?.left ? board.drag.from : board.chosen;
    player.pointed = node;
    player.invalidate();
    if (node < 0 || !draft) return player.showTip(null);
    const doing = from < 0 || from === node ? "" : draft.now.joins(from, node) ? ": cut" : ": link";
    player.showTip(event?.pointerType === "touch" ? null : event, el("strong", {}, this.name(node) + doing), counted(draft.now.degrees[node], "link"));
  }

  load() {
    const { player: { theme }, offer: { refusal, instead }, draft, board } = this;
    board.hand = refusal ? null : this;
    this.actions.hidden = this.lists.hidden = this.hint.hidden = Boolean(refusal);
    this.leaving.hidden = !instead;
    setText(this.leaving, instead?.label ?? "");
    if (!draft) return;
    const { now, start } = draft;
    board.load(draft, theme.size);
    const looks = /** @type {any} */ (linkLooks(theme));
    const changes = Object.entries({ added: now.beyond(start).length, cut: start.beyond(now).length }).filter(([, count]) => count);
    this.legend.replaceChildren(el("span", {}, counted(now.pairs.size, "link")), ...changes.map(([what, count]) => legendKey(`${count} ${what}`, looks[what])));
    const labels = now.degrees.map((k, node) => `${this.name(node)}, k = ${k}`);
    for (const list of [this.from, this.to]) {
      if (list.length !== now.size + 1) list.replaceChildren(el("option", { value: -1 }, "choose…"), ...labels.map((_, value) => el("option", { value })));
      labels.forEach((label, node) => setText(list.options[node + 1], label));
    }
    const long = String(draft.edits(this.request.seed, 0).network).length > (this.offer.longest ?? 0) && "The address cannot hold this many links, so only this tab has them: download them to keep or share them.";
    setText(this.remarks, refusal ?? [apart(now, (node) => this.name(node)), long].filter(Boolean).join(" "));
    this.refresh();
  }

  /** What depends on the chosen nodes. */
  refresh() {
    const { draft, board: { chosen } } = this;
    if (!draft) return;
    const { now, start, past } = draft;
    const to = Number(this.to.value);
    this.from.value = String(chosen);
    setText(this.hint, this.said || (chosen < 0 ? "Drag between two nodes, or tap both, to link or cut." : `From ${this.name(chosen)}: now tap the other end.`));
    const idle = /** @type {const} */ ([
      [this.toggling, chosen < 0 || to < 0 || to === chosen], [this.isolating, !now.degrees[chosen]], [this.undoing, !past.length],
      [this.resetting, now.text === start.text], [this.saving, !now.pairs.size],
    ]);
    for (const [button, disabled] of idle) {
      // A button that is switched off would take the keyboard's place with it.
      if (disabled && button.matches(":focus")) this.surface.box.focus({ preventScroll: true });
      button.disabled = disabled;
    }
    this.player.invalidate();
  }

  /** Whether each node is a hub, ahead of the scene wherever its degree alone decides. @returns {boolean[] | null} */
  get hubs() {
    const { lane, draft, request } = this;
    if (!draft || !lane.hasRoles || !lane.kcRange || lane.standing) return null;
    const kc = lane.kcMoves || Number.isNaN(Number(request.kc)) ? lane.kc[this.player.frame] : Number(request.kc);
    return draft.now.degrees.map((k) => k > kc);
  }

  draw() {
    const { lane, hubs, draft, player: { theme, frame, pointed } } = this;
    if (!draft) return;
    this.board.draw(theme, draft.now.degrees.map((_, i) => (hubs ? roleLook(theme, hubs[i]) : lookOf(theme, lane, frame, i))), pointed);
    setText(this.status, hubs ? linkEnds(lane, draft.now.degrees, (node) => hubs[node]) : "");
  }

  describe() {
    const { lane, hubs, draft } = this;
    const named = hubs?.flatMap((hub, node) => (hub ? [this.name(node)] : [])) ?? [];
    const who = named.length && named.length <= 10 ? ` Each of these is a ${roleName(lane, true)}: ${named.join(", ")}.` : "";
    if (draft) this.surface.describe(`A network of ${counted(draft.now.pairs.size, "link")}, to edit with the lists From and To.${who}`);
  }
}
