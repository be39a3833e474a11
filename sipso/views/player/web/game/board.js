// One player's screen: the role, the hidden map with what is known of it, and the way to make a move.
import { button, fill, make } from "../class/parts.js";
import { DARK, deepest, depthText, drawAim, drawSpots, icon, isSeen, shade, svg } from "./board_marks.js";

/** @import { Point, Spot, View } from "./board_marks.js" */
/**
 * @typedef {object} Sight `player_sight` in sight.py.
 * @property {number} round @property {number} rounds @property {string} role
 * @property {number} neighbours @property {number} hubs
 * @property {(Spot & {own: boolean})[]} tries @property {Spot[]} news
 */

const WELL = 75; // GOAL in terrain.py
const ZOOM = 3;
const FINE = 0.35; // of a finger's way, so that the aim comes out from under it
const SLACK = 6; // px that a tap may slide
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const within = (/** @type {number} */ value, low = 0, high = 1) => Math.min(high, Math.max(low, value));
const placeText = (/** @type {Point} */ [x, y]) => `${Math.round(100 * x)} across, ${Math.round(100 * y)} up`;

/** A hub always listens, and a non-hub only to its best neighbour. @param {Sight} sight */
function listeners({ neighbours, hubs }) {
  if (neighbours < 2) return `${hubs ? "One player hears" : neighbours ? "One player may hear" : "Nobody hears"} you.`;
  return `${hubs === neighbours ? "" : `${hubs || "Up"} to `}${neighbours} players hear you.`;
}

/** @param {Sight} sight */
const sources = ({ role, neighbours }) => (neighbours === 1 ? "your one neighbour" : `${role === "hub" ? "all" : "the best of"} your ${neighbours} neighbours`);

/** @param {Sight} sight */
function finding({ tries, news }) {
  const [last, best, told] = [tries.at(-1), deepest(tries), deepest(news)];
  if (!last || !best) return "Find the deepest point.";
  if (!last.own) return `The engine tried for you: depth ${depthText(last)}.`;
  if (told && Number(depthText(told)) > Number(depthText(best))) return `Depth ${depthText(last)}. A neighbour has ${depthText(told)}.`;
  if (last !== best) return `Depth ${depthText(last)}. Your best is ${depthText(best)}.`;
  return `Depth ${depthText(last)}${tries.length > 1 ? ", your best yet" : ""}.`;
}

/** What to do next. The first rounds teach one thing each. @param {Sight} sight @param {boolean} byKeys */
function advice(sight, byKeys) {
  const { round, rounds, tries, news } = sight;
  const [own, told] = [tries, news].map((spots) => deepest(spots)?.depth ?? 0);
  if (round > rounds) return own >= WELL ? "You reached the well." : "So where was the well?";
  if (own >= WELL) return own < 100 ? "You are in the well! Its bottom is 100." : "You have found the bottom of the well!";
  if (told >= WELL) return "A neighbour is in the well!";
  if (round === 1) return byKeys ? "Aim with the arrow keys. Enter tries there." : `You have ${rounds} tries. Others search too.`;
  if (round === 2 && news.length) return `You hear ${sources(sight)}.`;
  if (round <= 3) return "Try near a deep point, or somewhere new.";
  if (round === 4) return byKeys ? "Hold Shift for small steps." : "To aim finely: hold, slide, and let go.";
  return round === rounds ? "This is your last try." : "The well is narrow, and 100 deep.";
}

export class Board {
  /** @type {Sight | null} */
  sight = null;
  /** @type {{pending?: Point | null, locked?: boolean, status?: string}} */
  options = {};
  /** @type {View} */
  view = { left: 0, bottom: 0, span: 1, side: 0 };
  /** @type {Point} */
  aim = [0.5, 0.5];
  /** @type {{id: number, x: number, y: number, from: Point, slid: boolean} | null} */
  press = null;
  byKeys = false;

  role = make("p", { class: "game-role" });
  round = make("h2");
  found = make("p", { class: "game-found" });
  advice = make("p", { class: "game-advice", role: "status" });
  spoken = make("p", { class: "unseen", role: "status" });
  tries = make("ol", { class: "game-tries", "aria-label": "The depths of your tries" });
  legend = make("ul", { class: "game-legend" });
  record = make("div", { class: "game-record" }, this.tries, this.legend);
  invitation = make("p", { class: "game-invitation" }, make("b", {}, "A deep well is hidden here."), "Tap anywhere to measure the depth.", make("small", {}, "Or use the arrow keys and Enter."));
  zoom = button("Zoom in", () => this.look(this.view.span === 1));
  spots = svg("g");
  sights = svg("g");

  /** @param {(point: Point) => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
    this.map = make("div", {
      class: "game-map", role: "application", tabindex: 0,
      "aria-label": "The hidden map. Aim with the arrow keys, with Shift for small steps. Enter tries there.",
      onpointerdown: this.down, onpointermove: this.slide, onpointerup: this.up, onpointercancel: this.drop,
      onkeydown: this.key, onblur: () => this.setKeys(false), oncontextmenu: () => false,
      onkeyup: (/** @type {KeyboardEvent} */ event) => event.key === "Tab" && this.setKeys(true),
    }, svg("svg", { "aria-hidden": "true" }, this.spots, this.sights), this.invitation);
    this.element = make(
      "section", { class: "game-board", "aria-label": "The game" },
      this.role, make("div", { class: "game-turn" }, this.round, this.zoom, this.found, this.advice),
      this.map, this.record, this.spoken,
    );
    // Or Chromium takes a quick slide for a fling, and swallows the next tap on a button.
    this.map.addEventListener("touchmove", (event) => this.press && event.cancelable && event.preventDefault(), { passive: false });
    new ResizeObserver(() => this.draw()).observe(this.map);
    DARK.addEventListener("change", () => this.sight && this.show(this.sight, this.options));
  }

  /** @param {Sight} sight @param {Board["options"]} [options] `pending` is a move that has no depth yet. */
  show(sight, options = {}) {
    const isNew = sight.round !== this.sight?.round;
    [this.sight, this.options] = [sight, options];
    const { round, rounds, role, tries, news } = sight;
    this.element.dataset.role = role;
    this.map.dataset.round = String(round);
    this.map.classList.toggle("locked", !this.isOpen);
    this.invitation.hidden = Boolean(tries.length || options.pending) || !this.isOpen;
    this.zoom.disabled = !tries.length;
    this.round.textContent = round > rounds ? "Game over" : `Round ${round} of ${rounds}`;
    this.found.textContent = finding(sight);
    fill(this.role, [role, listeners(sight)], () => [make("b", {}, icon("try", role), `You are a ${role}.`), ` ${listeners(sight)}`]);
    fill(this.tries, [tries, DARK.matches], () => Array.from({ length: rounds }, (_, at) => {
      const one = tries[at];
      if (!one) return make("li", { class: at === tries.length ? "next" : null, "aria-hidden": "true" });
      const { color, ink } = shade(one.depth);
      const style = `background: ${color}; color: ${ink}`;
      return make("li", { style, class: one.own ? null : "engine" }, depthText(one), !one.own && make("span", { class: "unseen" }, " by the engine"));
    }));
    const kinds = { try: "your tries", best: "your best", news: sight.neighbours > 0 && sources(sight).replace(/the |your /g, ""), engine: tries.some((one) => !one.own) && "by the engine" };
    fill(this.legend, [kinds, role], () => Object.entries(kinds).map(([kind, name]) => name && make("li", {}, icon(kind, role), name)));
    if (isNew) {
      const known = Object.entries({ "Your best": deepest(tries), "The best that you hear of": deepest(news) });
      const places = known.map(([name, spot]) => (spot ? `${name} is ${depthText(spot)}, at ${placeText([spot.x, spot.y])}.` : ""));
      this.spoken.textContent = [finding(sight), ...places, `${this.round.textContent}.`].join(" ");
      const top = deepest([...tries, ...news]);
      if (!top || !isSeen(top, this.view)) this.look(false); // or the best news would be missed
    }
    this.draw();
  }

  get isOpen() {
    return Boolean(this.sight && this.sight.round <= this.sight.rounds && !this.options.locked);
  }

  /** Shows the whole map, or the part round the deepest point that is known. @param {boolean} close */
  look(close) {
    const spot = close && this.sight && deepest([...this.sight.tries, ...this.sight.news]);
    const span = spot ? 1 / ZOOM : 1;
    const [left, bottom] = spot ? [spot.x, spot.y].map((middle) => within(middle - span / 2, 0, 1 - span)) : [0, 0];
    this.view = { ...this.view, left, bottom, span };
    if (spot) this.aim = [spot.x, spot.y];
    this.zoom.textContent = spot ? "Zoom out" : "Zoom in";
    this.draw();
  }

  draw() {
    if (!this.sight) return;
    this.view.side = this.map.clientWidth;
    const { sight, view } = this;
    fill(/** @type {any} */ (this.spots), [sight, view, DARK.matches], () => (view.side ? drawSpots(sight, view) : []));
    const text = this.options.status || advice(sight, this.byKeys);
    fill(this.advice, text, () => [text]);
    this.map.classList.toggle("by-keys", this.byKeys);
    const aiming = this.isOpen && (this.press || this.byKeys);
    this.sights.replaceChildren(...drawAim(aiming ? this.aim : null, this.options.pending ?? null, view));
  }

  /** @param {number} x @param {number} y */
  aimAt(x, y) {
    const { left, bottom, span } = this.view;
    this.aim = [within(x, left, left + span), within(y, bottom, bottom + span)];
    this.draw();
  }

  /** @param {boolean} byKeys */
  setKeys(byKeys) {
    this.byKeys = byKeys;
    this.draw();
  }

  move() {
    if (this.isOpen) this.onMove(/** @type {Point} */ (this.aim.map((part) => Number(part.toFixed(4)))));
  }

  /** @param {PointerEvent} event */
  down = (event) => {
    if (!event.isPrimary) return this.drop(); // two fingers pinch
    if (!this.isOpen || event.button) return;
    const [box, { left, bottom, span }] = [this.map.getBoundingClientRect(), this.view];
    const from = /** @type {Point} */ ([left + (span * (event.clientX - box.left)) / box.width, bottom + (span * (box.bottom - event.clientY)) / box.height]);
    this.press = { id: event.pointerId, x: event.clientX, y: event.clientY, from, slid: false };
    this.byKeys = false;
    this.map.setPointerCapture(event.pointerId);
    this.aimAt(...from);
  };

  /** @param {PointerEvent} event */
  slide = (event) => {
    const { press, view } = this;
    if (press?.id !== event.pointerId) return;
    const [right, up] = [event.clientX - press.x, press.y - event.clientY];
    press.slid ||= Math.hypot(right, up) > SLACK;
    const scale = ((event.pointerType === "mouse" ? 1 : FINE) * view.span) / view.side;
    if (press.slid) this.aimAt(press.from[0] + scale * right, press.from[1] + scale * up);
  };

  /** @param {PointerEvent} event */
  up = (event) => {
    if (this.press?.id !== event.pointerId) return;
    this.drop();
    this.move();
  };

  drop = () => {
    this.press = null;
    this.draw();
  };

  /** @param {KeyboardEvent} event */
  key = (event) => {
    const arrow = ARROWS[event.key];
    if (event.key === "Escape") this.drop();
    if (event.altKey || event.ctrlKey || event.metaKey || !this.isOpen || !(arrow || ["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    this.setKeys(true);
    if (arrow) {
      const step = (event.shiftKey ? 0.01 : 0.05) * this.view.span;
      this.aimAt(this.aim[0] + step * arrow[0], this.aim[1] + step * arrow[1]);
      this.spoken.textContent = placeText(this.aim);
    } else if (!event.repeat) this.move();
  };
}
