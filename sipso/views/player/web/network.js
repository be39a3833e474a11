// The network and the news that travels on it; for SLPSO, each particle's operator.
import { choiceOf, clamp, isHub, nameOf, neighbours, roleCounts, short } from "./data.js";
import { Surface, arrow, el, legendKey, line, lookOf, mark, nearest, roleLook, setText, write } from "./paint.js";
import { MAX_LINKS_DRAWN } from "./swarm.js";

const NEWS_LASTS = 6; // frames

export class NetworkView {
  constructor(player) {
    this.player = player;
    this.surface = new Surface("The network");
    this.title = el("h2");
    this.status = el("span", { class: "status" });
    this.legend = el("div", { class: "legend" });
    const head = el("div", { class: "head" }, this.title, this.status);
    this.element = el("div", { class: "panel network" }, head, this.legend, this.surface.box);
    player.pointable(this, (x, y) => nearest(this.xs, this.ys, x, y, 20));
  }

  load() {
    const { player: { scene, theme }, surface: { width, height } } = this;
    const lane = (this.lane = scene.lanes[0]);
    const radius = Math.min(width, height) / 2 - 10;
    [this.xs, this.ys] = [width, height].map((side, axis) => {
      const half = Math.min(side / 2 - 10, 1.2 * radius);
      return Array.from(lane.degree, (_, i) => side / 2 + half * lane.places[2 * i + axis]);
    });
    const unit = clamp((0.24 * radius) / Math.sqrt(lane.degree.length), 1.3, 5.5);
    const mean = lane.edges.length / lane.degree.length;
    this.radii = Array.from(lane.degree, (k) => unit * Math.min(((k + 0.5) / (mean + 0.5)) ** 0.55, 3));
    this.links = null;
    setText(this.title, lane.learns ? "Operators in use" : "Network");
    this.legend.replaceChildren(
      legendKey("new best" + (lane.learns ? "" : ", and who hears"), { color: theme.best, width: 3 }),
      ...(lane.learns ? [] : [legendKey("leader", { color: theme.nonHub, width: 1.4 })]),
    );
  }

  // The latest particle to have found a new best for the whole swarm, and when.
  news() {
    const { lane, player: { frame } } = this;
    for (let past = frame; past > Math.max(0, frame - NEWS_LASTS); past--) {
      const finder = lane.finder[past];
      if (finder >= 0) return { finder, past };
    }
    return null;
  }

  point(context, from, to, color, width) {
    const { xs, ys } = this;
    const share = 1 - (this.radii[to] + 1) / Math.hypot(xs[to] - xs[from], ys[to] - ys[from]);
    const end = [xs[from] + share * (xs[to] - xs[from]), ys[from] + share * (ys[to] - ys[from])];
    arrow(context, xs[from], ys[from], ...end, color, width);
  }

  draw() {
    const { lane, xs, ys, radii, surface, player: { theme, frame, lit } } = this;
    const context = surface.begin(theme);
    this.links ??= surface.layer((layer) => {
      const stride = 2 * Math.ceil(lane.edges.length / 2 / MAX_LINKS_DRAWN);
      layer.globalAlpha = clamp(45 / lane.edges.length, 0.04, 0.2);
      for (let e = 0; e < lane.edges.length; e += stride) {
        const [a, b] = [lane.edges[e], lane.edges[e + 1]];
        line(layer, xs[a], ys[a], xs[b], ys[b], theme.ink);
      }
    });
    context.drawImage(this.links, 0, 0, surface.width, surface.height);
    const near = lit < 0 ? null : new Set([lit, ...neighbours(lane, lit)]);
    for (const j of near ?? []) line(context, xs[lit], ys[lit], xs[j], ys[j], theme.ink, 1.4);
    context.globalAlpha = 0.55;
    for (let i = 0; i < xs.length && !lane.learns; i++) {
      const leader = choiceOf(lane, frame, i);
      const wanted = near ? i === lit || leader === lit : xs.length <= 150;
      if (wanted && leader !== i && !isHub(lane, frame, i)) this.point(context, leader, i, theme.nonHub, 1);
    }
    const news = this.news();
    if (news) {
      const { finder, past } = news;
      context.globalAlpha = 1 - (frame - past) / NEWS_LASTS;
      for (const j of neighbours(lane, finder)) {
        const hears = isHub(lane, past, j) || choiceOf(lane, past, j) === finder;
        if (hears) this.point(context, finder, j, theme.best, lane.degree[finder] > 20 ? 1 : 2);
      }
      mark(context, "circle", xs[finder], ys[finder], 1.3 * radii[finder] + 3, null, theme.best, 2.4);
    }
    for (let i = 0; i < xs.length; i++) {
      const { shape, color } = lookOf(theme, lane, frame, i);
      context.globalAlpha = near && !near.has(i) ? 0.25 : 1;
      mark(context, shape, xs[i], ys[i], radii[i], color, xs.length <= 150 && theme.paper);
    }
    context.globalAlpha = 1;
    if (near) mark(context, "circle", xs[lit], ys[lit], 1.3 * radii[lit] + 5, null, theme.ink, 1.6);
    setText(this.status, lane.learns ? "" : roleCounts(lane, frame));
  }

  describe() {
    const { lane, player: { frame, theme } } = this;
    const news = this.news();
    const using = (o) => lane.degree.filter((_, i) => choiceOf(lane, frame, i) === o).length;
    const state = lane.learns
      ? `Particles by operator: ${theme.operators.map(({ name }, o) => `${name} ${using(o)}`).join(", ")}.`
      : `A network of ${lane.edges.length / 2} links: ${roleCounts(lane, frame)}.`;
    this.surface.describe(state + (news ? ` ${nameOf(lane, news.finder)} found the latest best.` : ""));
  }
}

// The degree histogram cut at kc, and the tally of who finds improvements.
export class RolesView {
  constructor(player) {
    this.player = player;
    this.surface = new Surface("Particles by degree");
    this.cells = Array.from({ length: 4 }, () => el("td"));
    const heads = ["Finds / particle", "hubs", "non-hubs"].map((text) => el("th", { scope: "col" }, text));
    const row = (name, at) => el("tr", {}, el("th", { scope: "row" }, name), ...this.cells.slice(at, at + 2));
    const table = el("table", {}, el("tr", {}, ...heads), row("swarm's best", 0), row("own best", 2));
    this.element = el("div", { class: "panel roles" }, this.surface.box, table);
  }

  load() {
    this.lane = this.player.scene.lanes[0];
    this.counts = new Map();
    for (const k of this.lane.degree.toSorted()) this.counts.set(k, (this.counts.get(k) ?? 0) + 1);
    this.drawnKc = null;
  }

  draw() {
    const { lane, player: { frame, scene } } = this;
    if (this.drawnKc !== lane.kc[frame]) this.drawHistogram((this.drawnKc = lane.kc[frame]));
    this.cells.forEach((cell, at) => {
      const tally = 6 * frame + (at % 2 ? 0 : 3);
      // Roles can change, so finds are divided by the moves made in each role.
      const rate = lane.tally[tally + (at < 2 ? 2 : 1)] / lane.tally[tally];
      setText(cell, short(rate * scene.iterations[frame]));
    });
  }

  drawHistogram(kc) {
    const { counts, surface, player: { theme } } = this;
    const context = surface.begin(theme);
    const degrees = [...counts.keys()];
    const [low, high] = [degrees[0] - 1, degrees.at(-1) + 1];
    const [top, bottom] = [1.2 * theme.size, surface.height - 2.3 * theme.size];
    const slot = (surface.width - 8) / (high - low);
    const across = (k) => 4 + (k - low) * slot;
    const bar = clamp(0.78 * slot, 1.5, 26);
    const tallest = Math.max(...counts.values());
    let labelled = -Infinity;
    for (const [k, count] of counts) {
      const height = Math.max(2, (count / tallest) * (bottom - top));
      context.fillStyle = roleLook(theme, k > kc).color;
      context.fillRect(across(k) - bar / 2, bottom - height, bar, height);
      if (across(k) - labelled < context.measureText(`${Math.max(k, count)}`).width + 3) continue;
      labelled = across(k);
      write(context, count, across(k), bottom - height - 1, theme.muted, "center", "bottom");
      write(context, k, across(k), bottom + 3, theme.muted, "center", "top");
    }
    line(context, 0, bottom + 0.5, surface.width, bottom + 0.5, theme.shade(0.3));
    const title = `particles by degree k, cut at kc = ${kc}`;
    write(context, title, surface.width / 2, surface.height, theme.ink, "center", "bottom");
    const cut = across(clamp(kc, low, high - 1) + 0.5);
    context.setLineDash([4, 3]);
    line(context, cut, 0, cut, bottom, theme.ink, 1.3);
    context.setLineDash([]);
  }

  describe() {
    const bars = [...this.counts].map(([k, count]) => `${count} of degree ${k}`).join(", ");
    this.surface.describe(`Particles by degree: ${bars}. Those above ${this.drawnKc} are hubs.`);
  }
}
