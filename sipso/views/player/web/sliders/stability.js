// The plane of inertia and pull, with the edges beyond which a particle flies apart.
import { clamp, mix, short } from "../common/data.js";
import { Surface, line, mark, multiples, roleLook, write, writeUpright } from "../common/paint.js";

/**
 * @typedef {object} Edges `stability_map` in motion.py.
 * @property {[number, number][]} sides
 * @property {Float32Array} inertia
 * @property {Float32Array[]} edges A non-hub's, then the largest hub's.
 * @property {number} degree
 * @property {Record<string, string>} run
 *
 * @typedef {{cells: number, merit: Float32Array, ends: Float64Array}} Shading
 */

export class StabilityMap {
  /** @type {any} */
  surface = new Surface("The stability map");
  /** @type {HTMLCanvasElement | null} all but the point */
  ground = null;
  area = { left: 0, top: 0, width: 1, height: 1 };
  sides = [[0, 1], [0, 1]];

  /** @param {(inertia: number, pull: number, atRest: boolean) => void} move */
  constructor(move) {
    const { canvas } = this.surface;
    /** @param {PointerEvent} event */
    const drag = (event) => {
      if (event.type === "pointerdown" && !event.button) canvas.setPointerCapture(event.pointerId);
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      const { left, top, width, height } = this.area;
      const shares = [(event.offsetX - left) / width, 1 - (event.offsetY - top) / height];
      const [inertia, pull] = shares.map((share, axis) => mix(...this.side(axis), clamp(share, 0, 1)));
      move(inertia, pull, event.type === "pointerup");
    };
    canvas.onpointerdown = canvas.onpointermove = canvas.onpointerup = drag;
  }

  /** @param {number} axis @returns {[number, number]} */
  side(axis) {
    return [this.sides[axis][0], this.sides[axis][1]];
  }

  /** @param {number} inertia @param {number} pull @returns {[number, number]} */
  pixel(inertia, pull) {
    const { left, top, width, height } = this.area;
    const [x, y] = [inertia, pull].map((value, axis) => {
      const [low, high] = this.side(axis);
      return clamp((value - low) / (high - low), 0, 1);
    });
    return [left + x * width, top + (1 - y) * height];
  }

  /** @param {any} theme @param {Edges} map @param {Shading | null | undefined} shading @param {string} hubName */
  load(theme, map, shading, hubName) {
    const { surface } = this;
    const [left, foot] = [2.5 * theme.size, 2.5 * theme.size];
    this.sides = map.sides;
    this.area = { left, top: 7, width: surface.width - left - 10, height: surface.height - foot - 7 };
    this.ground = surface.width ? surface.layer((/** @type {CanvasRenderingContext2D} */ context) => {
      context.font = theme.font;
      if (shading) this.drawShading(context, theme, shading);
      this.drawEdges(context, theme, map, !shading, hubName);
      this.drawAxes(context, theme);
    }) : null;
  }

  /** @param {CanvasRenderingContext2D} context @param {any} theme @param {Shading} shading */
  drawShading(context, theme, { cells, merit }) {
    const { left, top, width, height } = this.area;
    const x = (/** @type {number} */ k) => Math.round(left + (k * width) / cells);
    const y = (/** @type {number} */ k) => Math.round(top + height - (k * height) / cells);
    context.fillStyle = theme.best;
    merit.forEach((value, at) => {
      const [column, row] = [at % cells, Math.floor(at / cells)];
      context.globalAlpha = 0.85 * (value || 0) ** 2;
      context.fillRect(x(column), y(row + 1), x(column + 1) - x(column), y(row) - y(row + 1));
    });
    context.globalAlpha = 1;
  }

  /** @param {CanvasRenderingContext2D} context @param {any} theme @param {Edges} map @param {boolean} filled @param {string} hubName */
  drawEdges(context, theme, { inertia, edges }, filled, hubName) {
    for (const hub of [1, 0]) {
      const { color } = roleLook(theme, hub);
      const edge = new Path2D();
      inertia.forEach((w, at) => edge.lineTo(...this.pixel(w, edges[hub][at])));
      const inside = new Path2D(edge);
      inside.lineTo(...this.pixel(inertia[0], 0));
      for (const [fill, alpha] of filled ? [[theme.paper, 1], [color, 0.16]] : []) {
        Object.assign(context, { fillStyle: fill, globalAlpha: alpha }).fill(inside);
      }
      context.setLineDash(hub ? [7, 4] : []);
      Object.assign(context, { strokeStyle: color, lineWidth: 2.5, globalAlpha: 1 }).stroke(edge);
    }
    context.setLineDash([]);
    const middle = Math.round(0.74 * inertia.length);
    const [lower, upper] = edges.map((edge) => edge[middle]);
    const say = (/** @type {string} */ text, /** @type {number} */ w, /** @type {number} */ pull) =>
      write(context, text, ...this.pixel(w, pull), theme.ink);
    say("all settle", 0.3, 0.5 * Math.min(lower, upper));
    const gap = this.pixel(0, lower)[1] - this.pixel(0, upper)[1];
    if (gap > 1.2 * theme.size) say(`${hubName} settles`, inertia[middle], (lower + upper) / 2);
    write(context, "all fly apart", this.area.left + 6, this.area.top + 4, theme.ink, "left", "top");
  }

  /** @param {CanvasRenderingContext2D} context @param {any} theme */
  drawAxes(context, theme) {
    const { left, top, width, height } = this.area;
    Object.assign(context, { strokeStyle: theme.shade(0.3), lineWidth: 1 }).strokeRect(left, top, width, height);
    for (const w of multiples(...this.side(0), 0.5)) write(context, short(w), this.pixel(w, 0)[0], top + height + 4, theme.muted, "center", "top");
    for (const pull of multiples(...this.side(1), height > 110 ? 2 : 4)) write(context, short(pull), left - 5, this.pixel(0, pull)[1], theme.muted, "right");
    write(context, "inertia w", left + width / 2, this.surface.height, theme.muted, "center", "bottom");
    writeUpright(context, "pull c1 + c2", 0, top + height / 2, theme.muted);
  }

  /** @param {any} theme @param {number[]} inertia Its start, its value now, and its end. @param {number} pull */
  draw(theme, inertia, pull) {
    const { surface } = this;
    const context = surface.begin(theme);
    if (this.ground) context.drawImage(this.ground, 0, 0, surface.width, surface.height);
    const [start, now, end] = inertia.map((w) => this.pixel(w, pull));
    line(context, ...start, ...end, theme.ink, 2);
    mark(context, "circle", ...now, 7, theme.ink, theme.paper, 2);
  }
}
