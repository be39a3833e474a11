// Elements, canvases, the theme and the marks that all views share.
import { choiceOf, isHub, mix } from "./data.js";

// Children that are strings become text, never markup.
export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.filter((child) => child !== null && child !== false));
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// "F_mean" with its subscript.
export const subscripted = (text) =>
  text.split(/_(\w+)/).map((part, at) => (at % 2 ? el("sub", {}, part) : part));

export function readTheme(root, style) {
  const computed = getComputedStyle(root);
  const channels = (color) => color.match(/[\d.]+/g).slice(0, 3).map(Number);
  const ink = channels(computed.color);
  const paper = channels(computed.backgroundColor);
  const dark = paper[0] + paper[1] + paper[2] < 384;
  const shade = (share) => `rgb(${paper.map((c, at) => Math.round(mix(c, ink[at], share)))})`;
  const size = parseFloat(computed.fontSize);
  return {
    ...style, dark, shade, size,
    ink: shade(1), paper: shade(0), muted: shade(0.72), nonHub: style.nonHub[Number(dark)],
    font: `${size - 1}px ${computed.fontFamily}`,
    signature: [ink, paper, size].join(),
  };
}

// A canvas that fills its box, and is drawn on in CSS pixels.
export class Surface {
  constructor(name) {
    this.canvas = el("canvas", { role: "img", "aria-label": name });
    this.box = el("div", { class: "surface" }, this.canvas);
    this.context = this.canvas.getContext("2d", { alpha: false });
    this.width = this.height = 0;
  }

  // Says whether the size changed.
  measure() {
    const { clientWidth: width, clientHeight: height } = this.box;
    const ratio = Math.min(devicePixelRatio || 1, 2);
    if (width === this.width && height === this.height && ratio === this.ratio) return false;
    Object.assign(this, { width, height, ratio });
    this.canvas.width = Math.round(width * ratio);
    this.canvas.height = Math.round(height * ratio);
    return true;
  }

  begin(theme) {
    const { context, ratio } = this;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.fillStyle = theme.paper;
    context.fillRect(0, 0, this.width, this.height);
    context.font = theme.font;
    context.lineJoin = "bevel";
    return context;
  }

  // A clear canvas of the same size, for what need not be drawn afresh at each frame.
  layer(paint) {
    const canvas = el("canvas", { width: this.canvas.width, height: this.canvas.height });
    const context = canvas.getContext("2d");
    context.scale(this.ratio, this.ratio);
    paint(context);
    return canvas;
  }

  describe(text) {
    this.canvas.setAttribute("aria-label", text);
  }
}

const ring = (corners, radius, turn = 0) =>
  Array.from({ length: corners }, (_, k) => {
    const angle = ((k + turn) * 2 * Math.PI) / corners;
    return [radius(k) * Math.sin(angle), -radius(k) * Math.cos(angle)];
  });
const OUTLINES = {
  diamond: ring(4, () => 1.3),
  square: ring(4, () => 1.25, 0.5),
  triangle: ring(3, () => 1.4),
  wedge: ring(3, () => 1.4, 0.5),
  plus: ring(12, (k) => (k % 3 === 1 ? 0.6 : 1.3), 0.5),
  star: ring(10, (k) => (k % 2 ? 0.55 : 1.35)),
};

export function mark(context, shape, x, y, radius, fill, stroke, width = 1) {
  context.beginPath();
  if (shape === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
  else for (const [a, b] of OUTLINES[shape]) context.lineTo(x + a * radius, y + b * radius);
  context.closePath();
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (stroke) {
    context.strokeStyle = stroke;
    context.lineWidth = width;
    context.stroke();
  }
}

export const roleLook = (theme, hub) =>
  hub ? { shape: "diamond", color: theme.hub } : { shape: "circle", color: theme.nonHub };

export function lookOf(theme, lane, frame, i) {
  if (lane.hasRoles) return roleLook(theme, isHub(lane, frame, i));
  if (!lane.learns) return lane.flies ? roleLook(theme, false) : { shape: "square", color: theme.ink };
  return theme.operators[choiceOf(lane, frame, i)] ?? { shape: "circle", color: theme.muted };
}

export function line(context, x1, y1, x2, y2, color, width = 1) {
  context.beginPath();
  context.moveTo(x1, y1);
  context.lineTo(x2, y2);
  context.strokeStyle = color;
  context.lineWidth = width;
  context.stroke();
}

export function arrow(context, x1, y1, x2, y2, color, width, head = 3.5 * width + 2) {
  const length = Math.hypot(x2 - x1, y2 - y1);
  if (!(length > 0.5)) return;
  const size = Math.min(head, length);
  const [dx, dy] = [((x2 - x1) / length) * size, ((y2 - y1) / length) * size];
  line(context, x1, y1, x2 - 0.8 * dx, y2 - 0.8 * dy, color, width);
  context.beginPath();
  context.moveTo(x2, y2);
  context.lineTo(x2 - dx - 0.42 * dy, y2 - dy + 0.42 * dx);
  context.lineTo(x2 - dx + 0.42 * dy, y2 - dy - 0.42 * dx);
  context.fillStyle = color;
  context.fill();
}

export function write(context, text, x, y, color, align = "center", baseline = "middle") {
  Object.assign(context, { fillStyle: color, textAlign: align, textBaseline: baseline });
  context.fillText(text, x, y);
}

export function writeUpright(context, text, x, y, color) {
  context.save();
  context.translate(x, y);
  context.rotate(-Math.PI / 2);
  write(context, text, 0, 0, color, "center", "top");
  context.restore();
}

// A legend's entry: a mark, a line, or both.
export function legendKey(label, { shape, color, stroke, width, pattern = [] }) {
  const across = width ? 22 : 14;
  const canvas = el("canvas", {
    width: 2 * across, height: 28, style: `width:${across}px`, "aria-hidden": "true",
  });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  context.setLineDash(pattern);
  if (width) line(context, 0, 7, across, 7, color, width);
  if (shape) mark(context, shape, across / 2, 7, width ? 3.6 : 4.8, color, stroke, 1.6);
  return el("span", { class: "key" }, canvas, el("span", {}, ...subscripted(label)));
}

export function niceStep(span, count) {
  const unit = 10 ** Math.floor(Math.log10(span / count));
  return unit * ([1, 2, 5].find((k) => k * unit * count >= span) ?? 10);
}

export function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 50) || 0;
  return Array.from({ length: count }, (_, k) => (first + k) * step);
}

export function nearest(xs, ys, x, y, within) {
  let found = -1;
  for (let i = 0; i < xs.length; i++) {
    const distance = Math.hypot(xs[i] - x, ys[i] - y);
    if (distance < within) [found, within] = [i, distance];
  }
  return found;
}
