// The editor's drawing: nodes that stay in place, and the links that a hand draws between them.
import { clamp } from "../common/data.js";
import { Surface, el, line, mark, nearest } from "../common/paint.js";
import { spread, wayAround } from "./geometry.js";

/** @import { Draft } from "./draft.js" */
/**
 * @typedef {object} Hand What a pointer asks for.
 * @property {(node: number) => void} choose −1 for none.
 * @property {(a: number, b: number) => void} toggle
 * @property {(node: number, event?: PointerEvent) => void} point
 */

const REACH = 22; // pixels from a node's middle within which a finger means it
const MOST_BENT = 300; // of more links, all are straight
const MOST_NAMED = 40; // nodes, with long names under them
const SHORT_NAME = 3; // characters that fit in a node

/** @param {any} theme */
export const linkLooks = (theme) => ({
  added: { color: theme.ink, width: 2.8 },
  cut: { color: theme.shade(0.4), width: 1.2, pattern: [2, 4] },
});

export class Board {
  /** @type {Draft | null} */
  draft = null;
  /** @type {number[]} */
  xs = [];
  /** @type {number[]} */
  ys = [];
  /** @type {number[]} */
  radii = [];
  /** @type {HTMLCanvasElement | null} */
  links = null;
  /** @type {Hand | null} null while nothing may be edited */
  hand = null;
  /** @type {{from: number, x: number, y: number, left: boolean} | null} `left` once the pointer is off its first node */
  drag = null;
  /** @type {Map<string, number[]>} each link's control point */
  ways = new Map();
  unit = 0; // the radius of a usual node
  room = "";
  chosen = -1;
  over = -1;
  drawn = "";

  constructor() {
    this.surface = new Surface("The network");
    /** @type {HTMLElement} they also keep a finger on a node from scrolling the page */
    this.labels = el("div", { class: "nodes", "aria-hidden": "true" });
    /** @type {HTMLElement} */
    const box = this.surface.box;
    box.append(this.labels);
    box.tabIndex = -1;
    box.onpointerdown = (event) => this.press(event);
    box.onpointermove = (event) => this.move(event);
    box.onpointerup = (event) => this.release(event);
    box.onpointerleave = box.onpointercancel = () => this.leave();
  }

  /** @param {PointerEvent} event */
  move(event) {
    if (!event.isPrimary) return;
    const { left, top } = this.surface.box.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    this.over = nearest(this.xs, this.ys, x, y, REACH);
    if (this.drag) Object.assign(this.drag, { x, y, left: this.drag.left || this.over !== this.drag.from });
    this.surface.box.style.cursor = this.over >= 0 && this.hand ? "pointer" : "";
    this.hand?.point(this.over, event);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (!event.isPrimary || event.button || !this.hand) return;
    this.move(event);
    const from = this.over;
    if (from < 0) return;
    this.drag = { from, x: this.xs[from], y: this.ys[from], left: false };
    this.surface.box.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  release(event) {
    if (!event.isPrimary || event.button) return;
    this.move(event);
    const { drag, over, chosen, hand } = this;
    const from = drag?.left ? drag.from : chosen;
    const linking = Boolean(drag) && from >= 0 && over >= 0 && over !== from;
    this.drag = null;
    hand?.choose(drag && from < 0 ? over : -1);
    if (linking) hand?.toggle(from, over);
    hand?.point(over, event);
  }

  leave() {
    [this.drag, this.over] = [null, -1];
    this.hand?.point(-1);
  }

  /** Edits change nothing here. @param {Draft} draft @param {number} type The size of the player's type. */
  place({ places, start: { size } }, type) {
    const { width, height } = this.surface;
    const [margin, nodes] = [1.8 * type, [...Array(size).keys()]];
    const radius = Math.max(1, Math.min(width, height) / 2 - margin);
    const round = nodes.slice(1).every((i) => Math.abs(Math.hypot(places[2 * i], places[2 * i + 1]) - 1) < 0.01);
    [this.xs, this.ys] = [width, height].map((side, axis) =>
      nodes.map((i) => side / 2 + (round ? radius : Math.min(side / 2 - margin, 1.3 * radius)) * places[2 * i + axis]));
    this.unit = clamp(radius * (round ? Math.min(2.2 / size, 0.085) : 0.36 / Math.sqrt(size)), 2, 0.85 * type);
    if (!round) spread(this.xs, this.ys, 4.2 * this.unit, [margin, margin, width - margin, height - margin]);
    this.ways.clear();
  }

  /** @param {Draft} draft @param {number} type */
  load(draft, type) {
    const room = [this.surface.width, this.surface.height, type].join();
    if (draft !== this.draft || room !== this.room) this.place(draft, type);
    [this.draft, this.room] = [draft, room];
    const [{ start, now, names }, { unit }] = [draft, this];
    const nodes = [...now.degrees.keys()];
    const usual = (2 * start.pairs.size) / start.size;
    this.radii = now.degrees.map((k) => unit * clamp(((k + 2) / (usual + 2)) ** 0.45, 0.9, 1.5));
    if (this.labels.children.length !== now.size) this.labels.replaceChildren(...nodes.map(() => el("span")));
    nodes.forEach((i) => {
      const [label, name] = [/** @type {HTMLElement} */ (this.labels.children[i]), names[i] ?? String(i + 1)];
      const inside = name.length <= SHORT_NAME;
      label.textContent = (inside ? unit >= 6.5 : now.size <= MOST_NAMED) ? name : "";
      label.classList.toggle("below", !inside);
      label.style.cssText = `left: ${this.xs[i]}px; top: ${this.ys[i]}px; --radius: ${this.radii[i]}px; --reach: ${REACH}px`;
    });
    [this.links, this.drawn] = [null, ""];
  }

  /** @param {CanvasRenderingContext2D} context @param {number[][]} pairs @param {{color: string, width: number, pattern?: number[]}} look */
  stroke(context, pairs, { color, width, pattern = [] }) {
    const { xs, ys, surface, ways } = this;
    const straight = (this.draft?.now.pairs.size ?? 0) > MOST_BENT;
    Object.assign(context, { strokeStyle: color, lineWidth: width });
    context.setLineDash(pattern);
    context.beginPath();
    for (const [a, b] of pairs.map((pair) => [Math.min(...pair), Math.max(...pair)])) {
      context.moveTo(xs[a], ys[a]);
      if (straight) context.lineTo(xs[b], ys[b]);
      else {
        const way = ways.get(`${a}-${b}`) ?? wayAround(xs, ys, a, b, 1.3 * this.unit + 3, [surface.width / 2, surface.height / 2]);
        ways.set(`${a}-${b}`, way);
        context.quadraticCurveTo(way[0], way[1], xs[b], ys[b]);
      }
    }
    context.stroke();
    context.setLineDash([]);
  }

  /** @param {any} theme @param {{shape: string, color: string}[]} looks Of each node. @param {number} lit A particle that is pointed at elsewhere. */
  draw(theme, looks, lit) {
    const { draft, surface, xs, ys, radii, drag, over } = this;
    const state = JSON.stringify([looks, lit, drag, over, this.chosen]);
    if (!draft || state === this.drawn) return;
    this.drawn = state;
    const { now, start } = draft;
    const context = surface.begin(theme);
    this.links ??= /** @type {HTMLCanvasElement} */ (surface.layer((/** @type {CanvasRenderingContext2D} */ layer) => {
      const { added, cut } = linkLooks(theme);
      const kept = [...now.pairs].flatMap(([link, pair]) => (start.pairs.has(link) ? [pair] : []));
      this.stroke(layer, kept, { color: theme.shade(clamp(5 / Math.sqrt(kept.length), 0.13, 0.5)), width: kept.length > MOST_BENT ? 0.6 : 1.4 });
      this.stroke(layer, start.beyond(now), cut);
      this.stroke(layer, now.beyond(start), added);
    }));
    context.drawImage(this.links, 0, 0, surface.width, surface.height);
    const from = drag?.left ? drag.from : this.chosen;
    const shown = from >= 0 ? from : lit;
    const accent = theme.nonHub;
    if (shown >= 0) this.stroke(context, now.neighbours[shown].map((node) => [shown, node]), { color: accent, width: 2 });
    if (from >= 0 && over >= 0 && over !== from) {
      const cuts = now.joins(from, over);
      if (cuts) this.stroke(context, [[from, over]], { color: theme.paper, width: 5 });
      this.stroke(context, [[from, over]], cuts ? { color: theme.ink, width: 2, pattern: [2, 5] } : { color: accent, width: 3.5 });
    } else if (drag?.left) line(context, xs[from], ys[from], drag.x, drag.y, accent, 2.8);
    looks.forEach(({ shape, color }, i) => {
      const alone = !now.degrees[i];
      mark(context, shape, xs[i], ys[i], radii[i], alone ? theme.paper : color, alone ? color : theme.paper, alone ? 2 : 1.2);
      const light = color === theme.hub || theme.dark;
      /** @type {HTMLElement} */ (this.labels.children[i]).dataset.on = alone ? "paper" : light ? "light" : "dark";
    });
    for (const i of new Set([from, lit])) if (i >= 0) mark(context, "circle", xs[i], ys[i], 1.3 * radii[i] + 4, null, theme.ink, i === from ? 2.6 : 1.2);
  }
}
