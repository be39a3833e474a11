// Turns the page's config and the user's moves into requests, and gives the answers to the player.
import { ChallengeView } from "../playing/challenge.js";
import { LatestRequest } from "./latest.js";
import { el, readTheme, setText } from "../common/paint.js";
import { Player } from "../playing/player.js";
import { saveBlob } from "../playing/snapshot.js";
import { requestKey } from "./source.js";
import { Threshold } from "../sliders/threshold.js";

/** @import { PartRequest, Part, Source } from "./source.js" */
/** @import { MotionControls } from "../sliders/motion.js" */
/** @import { Range } from "../sliders/threshold.js" */
/**
 * @typedef {object} Look How a scene is shown.
 * @property {string} [playbackKey] A new key starts from the beginning; under the same key, the playhead stays.
 * @property {number | null} [at] The iteration to wait at.
 * @property {boolean} [awaitingPrediction] Wait at the start, and give nothing away: a lesson's question is still open.
 * @property {boolean} [presenting]
 * @property {string[]} [actions] Of share, present, switch and view.
 * @property {number | null} [inspect] A particle.
 * @property {import("../whole/discs.js").DiscsOffer | null} [discs] If the user may move them.
 * @property {import("../network/editor.js").LinksOffer} [links] Offers "Edit links". With `{open: true, start: "ring"}`
 *   the editor opens at once, and Reset and the score go by that network; `score: false` leaves the score out.
 * @property {import("../playing/challenge.js").Challenge} [challenge]
 * @property {{label: string, edits: Edits} | null} [offer] Another run, a click away.
 * @property {number} [you] The particle that the viewer has played, which is tagged.
 * @property {number} [speed]
 * @property {string[]} [panels]
 * @property {Record<string, boolean>} [options]
 *
 * @typedef {{request: PartRequest, threshold: Range | null, motion?: MotionControls | null, look?: Look, busy?: string, live?: Live}} PlayerConfig
 * @typedef {Record<string, {dragged?: boolean, quiet?: boolean}>} Live The parameters that the player changes by itself: `Option.live`.
 * @typedef {Record<string, string | null>} Edits An address's parameters; null removes one.
 * @typedef {Record<string, object>} Choices What the user has set in the player, like its speed, by `playbackKey`. It overrides the look.
 *
 * @typedef {object} Host The page or file around the player.
 * @property {(edits: Edits, atRest: boolean) => void} change It answers with a new config, at once.
 * @property {(iteration: number) => void} [share]
 * @property {Choices} [choices] If they are to outlast the player.
 */

const PATIENCE = 600; // ms before a wait is explained
const NEW_MOVE = 250; // ms of rest after which a change of kc is another move

/** @param {PartRequest} request */
const withoutKc = (request) => ({ ...request, kc: undefined });
/** Without the parameters that can be dragged. @param {PartRequest} request @param {PlayerConfig} config */
const withoutDragged = (request, { live = {} }) => withoutKc(Object.fromEntries(Object.entries(request).filter(([name]) => !live[name]?.dragged)));
/** What other runs beside this one depend on. @param {PartRequest} request */
const withoutView = (request) => ({ ...request, view: undefined });

/** The shading depends on the pulls only through their proportion. @param {PartRequest} request @param {Record<string, string>} run */
function shadingRequest(request, run) {
  const share = Number(run.c1) / (Number(run.c1) + Number(run.c2));
  const own = Number.isNaN(share) ? 25 : Math.round(50 * share);
  return { ...request, inertia: undefined, c1: String(own / 50), c2: String((50 - own) / 50) };
}

export class Controller {
  /** @type {PlayerConfig} */
  config = { request: {}, threshold: null };
  /** @type {{request: PartRequest, content: any, look: string, motion: MotionControls | null} | null} */
  shown = null;
  /** @type {{request: PartRequest, content: any} | null} the run on screen when the last move of kc began */
  before = null;
  restedAt = -Infinity;
  kcBeforePreset = "";
  plane = "1,2"; // the view to go back to
  waiting = 0;
  ahead = new AbortController();

  /** @param {ParentNode} parent @param {Source} source @param {Host} host */
  constructor(parent, source, host) {
    this.source = source;
    this.host = host;
    this.note = el("p", { class: "waiting", role: "status" });
    this.challenge = new ChallengeView();
    parent.append(this.note, this.challenge.element);
    /** @type {any} */
    this.player = new Player(parent, (/** @type {any} */ event) => this.handle(event), host.choices);
    this.threshold = new Threshold((kc, atRest) => this.moveKc(kc, atRest));
    const report = (/** @type {string} */ text) => this.say(text);
    /** @param {Part} part @param {object} options */
    const extra = (part, options) => new LatestRequest(source, part, () => {
      if (this.isCurrent()) this.say("");
      this.updateExtras();
    }, options);
    /** @type {Record<Part, LatestRequest>} */
    this.loaders = {
      scene: new LatestRequest(source, "scene", (content, request) => this.showScene(content, request), { steady: true, report: (text) => this.fail(text) }),
      bests: extra("bests", { report }),
      inspection: extra("inspection", { report }),
      seeds: extra("seeds", { delay: 200 }),
      valley: extra("valley", { delay: 60 }),
      medians: extra("medians", { delay: 400 }),
      shading: extra("shading", { delay: 200, report }),
      score: extra("score", { delay: 250, report }),
      verdict: new LatestRequest(source, "verdict", () => this.requestVerdict(), { delay: 250, report: (text) => this.challenge.fail(text) }),
      edges: new LatestRequest(source, "edges", ({ text }) => {
        this.loaders.edges.want(null);
        saveBlob(new Blob([text], { type: "text/csv" }), "network.csv");
      }, { report }),
    };
  }

  close() {
    for (const pending of Object.values(this.loaders)) pending.want(null);
    this.ahead.abort();
    clearTimeout(this.waiting);
    this.waiting = 0;
    this.player.close();
    this.threshold.element.remove();
    this.note.remove();
    this.challenge.element.remove();
  }

  /** @param {PlayerConfig} config */
  configure(config) {
    if (["function", "formula", "dimensions"].some((word) => config.request[word] !== this.config.request[word])) this.plane = "1,2";
    if (config.request.view !== "all") this.plane = config.request.view;
    this.config = config;
    this.player.editor.follow(config.request, false);
    if (this.player.scene) this.requestScore();
    this.requestVerdict();
    this.threshold.show(this.range, config.request);
    if (this.shown && this.isCurrent()) this.showScene(this.shown.content, config.request);
    else this.waiting ||= setTimeout(() => this.explainWait(), PATIENCE);
    this.loaders.scene.want(config.request);
    this.player.setMotion({ ...this.player.motion, offer: this.shown?.motion ?? null, request: config.request });
    this.player.root.ariaBusy = !this.isCurrent();
  }

  /** Says why there is no picture yet, and how far it has come. A failure's words stay. */
  async explainWait(said = "") {
    const { waiting, config: { request, busy = "" } } = this;
    if (!said && !this.note.textContent) this.say((said = busy));
    const share = await this.source.progress?.(request);
    if (waiting !== this.waiting) return;
    const text = typeof share !== "number" ? busy : share ? `${busy} ${Math.floor(100 * share)}%` : `${busy} Waiting for its turn.`;
    if (this.note.textContent === said) this.say((said = text));
    this.waiting = setTimeout(() => this.explainWait(said), 1000);
  }

  /** The config's range of kc, which follows the links that the page has yet to hear of. @returns {Range | null} */
  get range() {
    const [{ threshold }, degrees] = [this.config, this.player.editor.draft?.now.degrees];
    if (!threshold || !degrees || !this.config.look?.links) return threshold;
    const ends = /** @type {[number, number]} */ ([Math.min(...degrees) - 1, Math.max(...degrees)]);
    return { ...threshold, ends, fixed: threshold.fixed === null ? null : ends[threshold.ends.indexOf(threshold.fixed)] };
  }

  isCurrent() {
    return Boolean(this.shown) && requestKey(this.shown?.request ?? {}) === requestKey(this.config.request);
  }

  /** @param {string} text */
  say(text) {
    setText(this.note, text);
  }

  /** The controls have moved on, so the picture must not pass for theirs. @param {string} cause */
  fail(cause) {
    const [old, wanted] = [this.shown?.request.kc, this.config.request.kc];
    const still = old && old !== wanted ? `kc = ${old}` : "the earlier run";
    this.say(this.shown ? `${cause} The picture still shows ${still}.` : cause);
    this.player.root.classList.add("outdated");
  }

  /** @param {any} content @param {PartRequest} request */
  showScene(content, request) {
    // A late scene is worth showing only on the way to another value of what is dragged.
    if (requestKey(withoutDragged(request, this.config)) !== requestKey(withoutDragged(this.config.request, this.config))) return;
    const { player, shown } = this;
    // The Motion panel was built for its scene, so its controls change only with that.
    const motion = this.config.motion ?? null;
    const look = JSON.stringify([this.config.look, motion]);
    this.shown = { request, content, look, motion };
    if (this.before && requestKey(withoutKc(this.before.request)) !== requestKey(withoutKc(request))) this.before = null;
    if (content !== shown?.content || look !== shown?.look) {
      player.cast({ ...content, ...this.config.look });
      player.editor.follow(this.config.request, true);
      this.updateExtras();
      player.show();
    } else if (readTheme(player.root, content.style).signature !== player.theme.signature) player.restyle();
    this.showThresholdLane(content, request);
    if (!this.isCurrent()) return;
    player.root.ariaBusy = false;
    player.root.classList.remove("outdated");
    clearTimeout(this.waiting);
    this.waiting = 0;
    this.say("");
    this.fetchNeighbours();
  }

  /** On the paper's network, all are hubs only for one who has asked for that. @param {any} content @param {PartRequest} request */
  showThresholdLane({ lanes }, request) {
    const { threshold: range, look } = this.config;
    const unusual = range?.unusual || /^\d/.test(request.network ?? ""); // the page may not have heard of an edit of links
    const offering = unusual && range?.moves && !range.stops && !request.switch && !look?.awaitingPrediction && !look?.challenge;
    this.threshold.showLane(lanes[range?.lane ?? 0], request.kc, Boolean(offering));
  }

  /**
   * A part of the run on screen: undefined while it is on its way, null if it cannot be had.
   * @param {Exclude<Part, "scene" | "edges">} part
   * @param {PartRequest | false} request
   */
  extra(part, request) {
    const offered = request && this.source.offers(part, request);
    const kept = offered && this.source.kept(part, request);
    this.loaders[part].want(offered && !kept ? request : null);
    return offered ? kept : null;
  }

  /** Hands the player all that goes with its scene. */
  updateExtras() {
    if (!this.shown) return;
    const { player, before } = this;
    const { request, content } = this.shown;
    const single = content.lanes.length === 1;
    const particle = player.selected;
    const open = !this.config.look?.awaitingPrediction && !player.editor.editing && !this.config.look?.challenge; // each edit would ask for hundreds of runs
    this.requestScore();
    const everyKc = open && Boolean(this.config.threshold?.moves) && withoutView(withoutKc(request));
    this.threshold.showValley(this.extra("valley", everyKc), this.extra("medians", everyKc && { ...everyKc, seed: undefined }));
    player.hasBests = single && !content.lanes[0].lines && this.source.offers("bests", request);
    const bests = this.extra("bests", player.hasBests && player.options.ownBests && request);
    player.ownBests = bests?.ownBests;
    player.inspection = this.extra("inspection", single && particle >= 0 && { ...request, particle });
    const shaded = content.stability?.edges && !player.editor.editing && player.options.motion && player.options.shading;
    const shading = this.extra("shading", shaded && shadingRequest(request, content.stability.run));
    player.setMotion({ offer: this.shown.motion, request: this.config.request, shading });
    const curves = open && single && (player.scene.panels?.includes("curves") ?? true);
    const choices = [
      curves && before && before.content !== content && "before",
      curves && this.source.offers("seeds", request) && "seeds",
    ].filter(Boolean);
    const choice = [...choices, "none"].includes(player.options.behind) ? player.options.behind : choices[0] ?? "none";
    const seeds = this.extra("seeds", choice === "seeds" && withoutView(request));
    player.setBehind({ choices, choice, seeds, before: before?.content });
  }

  requestScore() {
    const { editor } = this.player;
    const score = this.extra("score", editor.scoreRequest);
    editor.score.show(editor.editing && !editor.draft && editor.score.score ? undefined : score);
  }

  requestVerdict() {
    const { request, look: { challenge } = {} } = this.config;
    const verdict = this.extra("verdict", challenge && !challenge.verdict ? { ...withoutView(request), names: undefined, ...challenge.request } : false);
    this.challenge.show(challenge, challenge?.verdict ?? verdict);
  }

  /** @param {{type: string} & Record<string, any>} event */
  handle(event) {
    const { host } = this;
    if (event.type === "editing") this.player.editor.follow(this.config.request, this.isCurrent());
    if (event.type === "drawn") this.threshold.follow(event.kc);
    else if (event.type === "motion") host.change({ ...event.edits, ...this.presetKc(event.hubless) }, event.atRest);
    else if (event.type === "edit") host.change(event.edits, event.atRest);
    else if (event.type === "links") host.change({ ...event.edits, ...(this.config.threshold?.moves ? { kc: this.config.request.kc } : {}) }, true);
    else if (event.type === "edges") this.loaders.edges.want(this.config.request);
    else if (event.type === "view") host.change({ view: event.whole ? "all" : this.plane }, true);
    else if (event.type === "share") host.share?.(event.iteration);
    else if (event.type === "present") host.change({ present: event.on ? "true" : null }, true);
    else if (event.type === "switch") {
      const earlier = (this.config.request.switch ?? "").split(",").filter((/** @type {string} */ pair) => parseInt(pair) < event.iteration);
      host.change({ switch: [...earlier, `${event.iteration}:${event.kc}`].join() }, true);
    } else this.updateExtras();
  }

  /** Some presets need a swarm without hubs; the next one brings them back. @param {boolean | undefined} hubless @returns {Edits} */
  presetKc(hubless) {
    const { config: { request }, range: threshold } = this;
    if (hubless === undefined || !threshold?.moves) return {};
    const top = String(threshold.ends[1]);
    if (hubless && request.kc !== top) this.kcBeforePreset = request.kc;
    const kc = hubless ? top : (request.kc === top && this.kcBeforePreset) || request.kc;
    if (!hubless) this.kcBeforePreset = "";
    return kc === request.kc ? {} : { kc };
  }

  /** @param {number | "auto"} kc @param {boolean} atRest */
  moveKc(kc, atRest) {
    const moved = String(kc) !== this.config.request.kc;
    if (moved && performance.now() - this.restedAt > NEW_MOVE) this.before = this.shown;
    if (moved || atRest) this.restedAt = atRest ? performance.now() : Infinity;
    this.host.change(moved ? { kc: String(kc) } : {}, atRest);
  }

  async fetchNeighbours() {
    this.ahead.abort();
    const { signal } = (this.ahead = new AbortController());
    const { config: { request }, range: threshold } = this;
    if (!threshold?.moves || this.player.editor.editing || this.config.look?.challenge) return;
    const [low, high] = threshold.ends;
    const wanted = [1, -1].map((step) => (this.threshold.chosen ?? Number(request.kc)) + step).filter((kc) => kc >= low && kc <= high);
    for (let pause = 150; wanted.length && pause < 5000; pause *= 2) {
      await new Promise((done) => setTimeout(done, pause));
      const fetched = () => this.source.prefetch?.("scene", { ...request, kc: String(wanted[0]) }, signal).catch(() => false);
      const movable = this.threshold.element.isConnected; // some lessons have no slider
      while (movable && wanted.length && !signal.aborted && await fetched()) wanted.shift();
      if (signal.aborted) return;
    }
  }
}
