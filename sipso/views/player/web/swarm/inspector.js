// One particle's next step: its arrows one after another, and its rule with this step's numbers.
import { choiceOf, counted, isHub, nameOf, short, whoIsInformed } from "../common/data.js";
import { leaderOf } from "../common/informers.js";
import { Surface, arrow, el, legendKey, line, lookOf, mark, setText, subscripted, write } from "../common/paint.js";

const OPERATOR_WORDS = [
  "It exploits: it is pulled to its own best point.",
  "It jumps: a random leap, as long as the swarm's mean speed.",
  "It explores: it is pulled to a better particle's best point.",
  "It converges: it is pulled to the archived best point.",
];

const LEARNED_WORDS = "Each U is drawn along one of the learned axes, so none belongs to a coordinate.";
const WALL_WORDS = { stop: "stops it", bounce: "bounces it back", redraw: "has its place redrawn" };

function roleWords(lane, frame, i) {
  if (lane.learns) return OPERATOR_WORDS[choiceOf(lane, frame, i)] ?? "It has not moved yet.";
  if (!lane.hasRoles) return lane.words.step;
  const [hub, links] = [isHub(lane, frame, i), lane.degree[i] ? counted(lane.degree[i], "link") : "no links"];
  if (!lane.hasPulls && !lane.kcRange) return `It has ${links}. ${lane.words.step}`;
  const does = learningWords(lane, frame, i);
  if (lane.standing) return `${hub ? `Fully informed (${links}; these are ${whoIsInformed(lane)})` : `Single-informed (${links})`}: ${does}.`;
  const why = lane.kcRange && lane.degree[i] ? `, ${hub ? "more than" : "not more than"} kc = ${short(lane.kc[frame], 5)}` : "";
  return `A ${hub ? "hub" : "non-hub"} (${links}${why}): ${does}.`;
}

function learningWords(lane, frame, i) {
  if (!lane.hasLeaders) return `it ${lane.words.roles[Number(isHub(lane, frame, i))] || `flies by ${lane.words.name}`}`;
  const [leader, degree] = [leaderOf(lane, frame, i), lane.degree[i]];
  if (!degree) return "it hears nobody";
  if (leader < 0) return `it hears ${degree > 2 ? `all ${degree} neighbours` : degree > 1 ? "both neighbours" : "its one neighbour"}`;
  return leader === i ? "no neighbour has found better, so it is its own leader" : `it follows one leader, ${nameOf(lane, leader)}`;
}

// What bounds the step, and whether it did so this time, in any coordinate.
function boundWords({ atWall, atSpeedLimit, constants: { speedLimit, walls, learned } }) {
  const limit = `The speed limit, ${speedLimit} of the box, ${atSpeedLimit ? "cuts this step in at least one coordinate" : "does not cut this step"}.`;
  const wall = atWall ? `In at least one coordinate it meets a wall, which ${WALL_WORDS[walls]}.` : walls !== "stop" && `It meets no wall (${walls}).`;
  return [learned && LEARNED_WORDS, speedLimit && limit, wall].filter(Boolean).join(" ");
}

// The step at a frame, from the server's inspection; null if there is none to show.
export function stepAt(inspection, frame) {
  if (!inspection?.terms) return null;
  const terms = [];
  for (let at = frame * inspection.terms; at < (frame + 1) * inspection.terms; at++) {
    if (terms.length && inspection.who[at] < 0) break;
    const [dx, dy] = inspection.arrows.subarray(2 * at, 2 * at + 2);
    terms.push({ dx, dy, who: inspection.who[at], draw: inspection.draws[at], gap: inspection.gaps[at] });
  }
  const landing = inspection.landing.subarray(2 * frame, 2 * frame + 2);
  const [atWall, atSpeedLimit, inertia] = ["atWall", "atSpeedLimit", "inertia"].map((name) => inspection[name][frame]);
  return { terms, landing, atWall, atSpeedLimit, inertia, constants: inspection.constants };
}

function termColor({ theme, scene, frame, selected }, at) {
  if (!at) return theme.ink;
  const lane = scene.lanes[0];
  return !isHub(lane, frame, selected) && at === 1 ? theme.operators[0].color : lookOf(theme, lane, frame, selected).color;
}

export function drawStep(context, player, [x, y], unit, labelled) {
  const { step, theme, scene, frame, selected } = player;
  const led = !isHub(scene.lanes[0], frame, selected);
  const landing = [x + unit * step.landing[0], y - unit * step.landing[1]];
  if (!(Math.abs(landing[0]) + Math.abs(landing[1]) < 1e5)) return;
  step.terms.forEach(({ dx, dy, who }, at) => {
    const [toX, toY] = [x + unit * dx, y - unit * dy];
    arrow(context, x, y, toX, toY, termColor(player, at), step.terms.length > 20 ? 1.2 : 2.2);
    const length = Math.hypot(toX - x, toY - y);
    if (labelled && length > (step.terms.length > 4 ? 45 : 22)) {
      const label = !at ? "w v" : led && at === 2 ? "leader" : who === selected ? "own" : `${who + 1}`;
      const [asideX, asideY] = [((context.measureText(label).width / 2 + 6) * (toY - y)) / length, (11 * (x - toX)) / length];
      write(context, label, (x + toX) / 2 + asideX, (y + toY) / 2 + asideY, theme.ink);
    }
    [x, y] = [toX, toY];
  });
  context.setLineDash([3, 3]);
  if (step.atWall || step.atSpeedLimit) line(context, x, y, ...landing, theme.ink, 1.2);
  mark(context, "circle", ...landing, 7, null, theme.ink, 1.4);
  context.setLineDash([]);
}

export class InspectorView {
  constructor(player) {
    this.player = player;
    this.surface = new Surface("The step's arrows");
    this.title = el("h2");
    this.role = el("p", { class: "role" });
    this.rule = el("p", { class: "rule" });
    this.bounds = el("p", { class: "note" });
    this.legend = el("div", { class: "legend" });
    this.table = el("div", { class: "terms", tabindex: 0, role: "group", "aria-label": "The step's numbers" });
    this.table.onscroll = () => this.table.classList.toggle("cut", this.table.scrollHeight > this.table.scrollTop + this.table.clientHeight + 1);
    const close = el("button", { onclick: () => player.select(-1) }, "Close");
    this.element = el(
      "div", { class: "panel inspector" }, el("div", { class: "head" }, this.title, close),
      this.role, this.rule, this.legend, this.surface.box, this.bounds, this.table,
    );
  }

  load() {
    this.shown = null;
  }

  draw() {
    const { scene, frame, selected, step, theme } = this.player;
    const state = [frame, selected, Boolean(step)].join();
    if (selected < 0 || state === this.shown) return;
    this.shown = state;
    const lane = scene.lanes[0];
    const context = this.surface.begin(theme);
    const iteration = scene.iterations[frame];
    setText(this.title, nameOf(lane, selected) + (step ? `, step ${iteration} → ${iteration + 1}` : ""));
    const hub = isHub(lane, frame, selected);
    setText(this.role, roleWords(lane, frame, selected));
    setText(this.bounds, step ? boundWords(step) : "");
    if (!step) {
      const wait = this.player.inspection !== null ? "Working out its pulls…" : "Its pulls need the live Playground.";
      setText(this.rule, lane.hasPulls ? wait : "");
      this.legend.replaceChildren();
      this.table.replaceChildren();
      return this.reveal();
    }
    const { c1, c2 } = step.constants;
    const [w, own, social, both] = [step.inertia, c1, c2, c1 + c2].map((value) => short(value, 4));
    this.rule.replaceChildren(...subscripted(hub
      ? `v ← ${w} v + (1/${step.terms.length - 1}) Σ_j U(0, ${both}) (p_j − x)`
      : `v ← ${w} v + U(0, ${own}) (p_i − x) + U(0, ${social}) (p_b − x)`));
    const names = hub ? ["momentum", "neighbours' bests, and its own"] : ["momentum", "own best", "leader"];
    this.legend.replaceChildren(
      ...names.map((name, at) => legendKey(name, { color: termColor(this.player, at), width: 2.2 })),
      legendKey("lands", { shape: "circle", stroke: theme.ink, pattern: theme.dashes.dot }),
    );
    this.drawMagnified(context);
    this.fillTable(lane);
    this.table.onscroll();
    this.reveal();
  }

  reveal() {
    if (this.player.revealing) this.element.scrollIntoView({ block: "nearest" });
    // Once more when its table has arrived.
    this.player.revealing &&= !this.player.step && this.player.inspection === undefined && this.player.scene.lanes[0].hasPulls;
  }

  drawMagnified(context) {
    const { surface: { width, height }, player } = this;
    const { step, theme, scene, frame, selected } = player;
    const [xs, ys] = [[step.landing[0], 0], [step.landing[1], 0]];
    for (const { dx, dy } of step.terms) {
      xs.push(xs.at(-1) + dx);
      ys.push(ys.at(-1) + dy);
    }
    const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const fit = Math.min((width - 50) / (right - left), (height - 36) / (high - low));
    const unit = Number.isFinite(fit) ? fit : 1;
    const start = [width / 2 - (unit * (left + right)) / 2, height / 2 + (unit * (low + high)) / 2];
    const { shape, color } = lookOf(theme, scene.lanes[0], frame, selected);
    mark(context, shape, ...start, 6, color, theme.ink);
    drawStep(context, player, start, unit, true);
  }

  fillTable(lane) {
    const { step, frame, selected, scene } = this.player;
    const size = (axis, value) => short(value * lane.reach[frame] * lane.scale[axis]);
    const [across, up] = lane.axes.map((name) => name.split(" (")[0]);
    const row = (tag, name, ...cells) =>
      el("tr", {}, el("th", { scope: tag === "th" ? "col" : "row" }, name), ...cells.map((cell) => el(tag, {}, cell)));
    const rows = step.terms.map(({ dx, dy, who, draw, gap }, at) => {
      const other = lane.names[who] ? `${who + 1}: ${lane.names[who]}` : nameOf(lane, who);
      const leads = at === 2 && !isHub(lane, frame, selected);
      const name = !at ? "momentum" : leads ? `leader: ${who === selected ? "itself" : other}` : who === selected ? "own best" : other;
      return row("td", name, short(draw), (at ? "" : "v = ") + size(0, gap), size(0, dx), size(1, dy));
    });
    const total = row("td", step.atWall || step.atSpeedLimit ? "step, as cut" : "step", "", "", size(0, step.landing[0]), size(1, step.landing[1]));
    const skipped = scene.iterations[frame + 1] > scene.iterations[frame] + 1;
    this.table.replaceChildren(el(
      "table", {},
      skipped && el("caption", {}, "The next frame comes several steps later."),
      el("thead", {}, row("th", "term", `U for ${across}`, `p − x in ${across}`, `Δ${across}`, `Δ${up}`)),
      el("tbody", {}, ...rows), el("tfoot", {}, total),
    ));
  }

  describe() {
    this.surface.describe(this.player.step ? "The terms of the table below as arrows, one after another, ending where the particle lands." : "No arrows.");
  }
}
