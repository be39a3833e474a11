// The network and the news that travels on it; for SLPSO, each particle's operator.
import { choiceOf, clamp, isHub, nameOf, neighbours, roleCounts, whoIsInformed } from "../common/data.js";
import { heardBy, leaderOf, tagLeader } from "../common/informers.js";
import { Surface, arrow, el, legendKey, line, lookOf, mark, nearest, setText } from "../common/paint.js";
import { setTerms, withTerms } from "../glossary/terms.js";
import { linkEnds } from "./ends.js";
import { MAX_LINKS_DRAWN } from "../swarm/swarm.js";

const NEWS_LASTS = 6; // frames

export class NetworkView {
  constructor(player, index = 0) {
    Object.assign(this, { player, index });
    this.surface = new Surface("The network");
    this.title = el("h2");
    this.status = el("p", { class: "status" });
    this.legend = el("div", { class: "legend" });
    const head = el("div", { class: "head" }, this.title, player.editor.offered && player.editor.opening);
    this.element = el("div", { class: "panel network" }, head, this.status, this.legend, this.surface.box);
    player.pointable(this, (x, y) => nearest(this.xs, this.ys, x, y, 20));
  }

  load() {
    const { player: { scene, theme }, surface: { width, height } } = this;
    const lane = (this.lane = scene.lanes[this.index]);
    const places = this.player.editor.placesOf(lane);
    const radius = Math.min(width, height) / 2 - 10;
    [this.xs, this.ys] = [width, height].map((side, axis) => {
      const half = Math.min(side / 2 - 10, (scene.lanes.length > 1 ? 1.6 : 1.2) * radius);
      return Array.from(lane.degree, (_, i) => side / 2 + half * places[2 * i + axis]);
    });
    this.racing = scene.lanes.length > 1;
    const unit = clamp(((this.racing ? 0.34 : 0.24) * radius) / Math.sqrt(lane.degree.length), 1.3, 5.5);
    const mean = lane.edges.length / lane.degree.length;
    this.radii = Array.from(lane.degree, (k) => unit * Math.min(((k + 0.5) / (mean + 0.5)) ** 0.55, 3));
    // Another kc has the same links.
    const picture = [width, height, this.surface.ratio, theme.signature, lane.edges.length, this.xs, this.ys].join();
    if (picture !== this.picture || lane.edges.some((end, at) => end !== this.edges[at])) this.links = null;
    Object.assign(this, { picture, edges: lane.edges });
    if (!this.racing) setTerms(this.title, lane.learns ? "Operators in use" : "Network", { Network: "network" });
    this.legend.hidden = this.racing;
    this.status.hidden = this.racing || lane.learns;
    this.drawn = null;
    this.legend.replaceChildren(
      withTerms(legendKey("new best", { color: theme.best, width: 3 }), { "new best": "new best" }),
      ...(lane.hasLeaders ? [withTerms(legendKey("from leader", { color: theme.nonHub, width: 1.4 }), { leader: "leader" })] : []),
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

  point(context, from, to, color, width, gap = 1) {
    const { xs, ys } = this;
    const share = 1 - (this.radii[to] + gap) / Math.hypot(xs[to] - xs[from], ys[to] - ys[from]);
    const end = [xs[from] + share * (xs[to] - xs[from]), ys[from] + share * (ys[to] - ys[from])];
    arrow(context, xs[from], ys[from], ...end, color, width);
  }

  draw() {
    const { lane, xs, ys, radii, surface, player: { theme, frame, lit, litDegree } } = this;
    const state = [frame, lit, litDegree].join();
    if (state === this.drawn) return;
    this.drawn = state;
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
    const heard = heardBy(lane, frame, lit);
    const near = lit < 0 || lit >= xs.length ? null : new Set([lit, ...heard]);
    context.globalAlpha = 0.55;
    for (let i = 0; i < xs.length && !near && xs.length <= 150 && !this.racing; i++) {
      const leader = leaderOf(lane, frame, i);
      if (leader >= 0 && leader !== i) this.point(context, leader, i, theme.nonHub, 1);
    }
    context.setLineDash(theme.dashes.dot);
    for (const j of near ? neighbours(lane, lit) : []) if (!near.has(j)) line(context, xs[lit], ys[lit], xs[j], ys[j], theme.ink);
    context.setLineDash([]);
    context.globalAlpha = 1;
    const weight = (clamp(4.2 / heard.length ** 0.3, 1, 4) * theme.size) / 14;
    for (const j of heard) this.point(context, j, lit, lookOf(theme, lane, frame, lit).color, weight, 0.3 * radii[lit] + 5);
    const news = !near && this.news();
    if (news) {
      const { finder, past } = news;
      context.globalAlpha = 1 - (frame - past) / NEWS_LASTS;
      for (const j of neighbours(lane, finder)) {
        const hears = lane.hasLeaders && (isHub(lane, past, j) || choiceOf(lane, past, j) === finder);
        if (hears) this.point(context, finder, j, theme.best, lane.degree[finder] > 20 ? 1 : 2);
      }
      mark(context, "circle", xs[finder], ys[finder], 1.3 * radii[finder] + 3, null, theme.best, 2.4);
    }
    for (let i = 0; i < xs.length; i++) {
      const { shape, color } = lookOf(theme, lane, frame, i);
      const peer = lane.degree[i] === litDegree;
      context.globalAlpha = (near || litDegree >= 0) && !peer && !near?.has(i) ? 0.25 : 1;
      mark(context, shape, xs[i], ys[i], radii[i], color, xs.length <= 150 && (peer ? theme.ink : theme.paper), peer ? 1.5 : 1);
    }
    context.globalAlpha = 1;
    if (near) mark(context, "circle", xs[lit], ys[lit], 1.3 * radii[lit] + 5, null, theme.ink, 1.6);
    tagLeader(context, this, { left: 0, top: 0, width: surface.width, height: surface.height });
    const ends = linkEnds(lane, lane.degree, (i) => isHub(lane, frame, i), this.racing);
    if (!this.racing) return setTerms(this.status, lane.learns ? "" : ends, { "link ends": "link ends" });
    const informed = lane.degree.filter((_, i) => isHub(lane, frame, i)).length;
    const which = informed && informed < xs.length ? `: ${whoIsInformed(lane)}` : "";
    setText(this.title, this.player.scene.lanes.some(({ standing }) => standing) ? `${informed} fully informed${which}` : ends);
  }

  describe() {
    const { lane, player: { frame, theme } } = this;
    const news = this.news();
    const using = (o) => lane.degree.filter((_, i) => choiceOf(lane, frame, i) === o).length;
    const state = lane.learns
      ? `Particles by operator: ${theme.operators.map(({ name }, o) => `${name} ${using(o)}`).join(", ")}.`
      : `A network of ${lane.edges.length / 2} links: ${roleCounts(lane, frame)}.${lane.standing ? ` The fully informed are ${whoIsInformed(lane)}.` : ""}`;
    this.surface.describe(state + (news ? ` ${nameOf(lane, news.finder)} found the latest best.` : ""));
  }
}
