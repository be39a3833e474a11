// What a finished game shows. game/debrief.py gives the data, and the host fetches its parts.
import { button, make } from "../class/parts.js";
import { deepest } from "./board_marks.js";
import { figure, percent, runsChart, sharesChart, signed, stabilityMap, uncoveredMap } from "./debrief_figures.js";

/** @import { Child } from "../class/parts.js" */
/** @import { Standing } from "./debrief_figures.js" */
/** @typedef {(name: string) => Promise<Response>} FetchPart */

const TERMS = { w: "keep going", c1: "go to your best", c2: "go to the leader" };
const MIX = "A particle mixes three moves. Its rule says how much of each. The leader is the best that it hears of.";
const FILES = { moves: "Moves", measures: "Measures", particles: "Particles" };
const FAILED = "That did not arrive. Check your connection.";
/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/** @param {...Child} words */
const say = (...words) => make("p", {}, ...words);
/** @param {...Child} words */
const aside = (...words) => make("p", { class: "aside" }, ...words);
/** @param {number} number @param {string} noun */
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
/** @param {string} href @param {string} label */
const onward = (href, label) => say(make("a", { href, target: "_blank", class: "onward" }, label));
/** @param {string} name @param {string} point @param {Child} picture @param {...Child} words */
const section = (name, point, picture, ...words) =>
  make("section", { "data-section": name }, make("h2", {}, point), picture, make("div", { class: "words" }, ...words));
/** @param {any} data */
const isAlone = ({ me, people }) => Boolean(me) && people === 1 && me.tries.some((/** @type {any} */ one) => one.own);

/** @param {FetchPart} fetchPart @param {string} name */
async function arrived(fetchPart, name) {
  const response = await fetchPart(name);
  if (!response.ok) throw new Error(FAILED);
  return response;
}

/**
 * Sections that are fetched once the reader comes near them.
 * @param {FetchPart} fetchPart @param {string} name @param {string} waiting @param {(content: any) => Node[]} build
 */
function later(fetchPart, name, waiting, build) {
  const place = make("div", { class: "later", "data-part": name }, aside(waiting));
  const load = async () => {
    place.replaceChildren(aside(waiting));
    const content = await arrived(fetchPart, name).then((response) => response.json()).catch(() => null);
    place.replaceChildren(...(content ? build(content) : [make("p", { role: "alert" }, FAILED, " ", button("Try again", load))]));
  };
  const watch = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watch.disconnect();
    load();
  }, { rootMargin: "400px" });
  watch.observe(place);
  return place;
}

/** @param {any} data @param {FetchPart} fetchPart */
function mapSection(data, fetchPart) {
  const { me, foundIn, lastMoveIn, moves } = data;
  const [status, stage] = [make("span", { class: "aside", role: "status" }), make("div", { class: "replay" })];
  /** @param {string} label @param {string} name @param {(content: Blob) => unknown} use */
  const fetching = (label, name, use, more = {}) => {
    const control = button(label, async () => {
      [control.disabled, status.textContent] = [true, "Loading…"];
      status.textContent = await arrived(fetchPart, name).then((response) => response.blob()).then(use).then(() => "", () => FAILED);
      control.disabled = false;
    }, more);
    return control;
  };
  const saving = (/** @type {string} */ file) => (/** @type {Blob} */ content) => {
    const href = URL.createObjectURL(content);
    make("a", { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const watch = async (/** @type {Blob} */ content) => {
    const frame = make("iframe", { title: "The replay", sandbox: "allow-scripts allow-downloads", name: me && `particle ${me.particle}`, srcdoc: await content.text() });
    stage.replaceChildren(frame);
    frame.scrollIntoView({ block: "start" });
  };
  const mine = me?.foundIn && me.tries[me.foundIn - 1];
  const point = mine ? `${mine.own ? "You" : "Your particle"} reached the well in round ${me.foundIn}` : foundIn ? `${me ? "Others" : "The swarm"} found the well in round ${foundIn}` : "Nobody found the well";
  const silent = me?.tries.some((/** @type {any} */ one) => !one.own);
  const best = me && deepest(me.tries);
  const stopped = lastMoveIn && lastMoveIn < data.rounds ? `, and none after round ${lastMoveIn}` : "";
  const caption = me ? `Your tries, by round.${silent ? " The engine made the hollow ones." : ""}` : "All tries. Bests: ◆ hub, ● non-hub.";
  /** @type {HTMLElement} */
  const made = section("map", point, figure(uncoveredMap(data), caption),
    say(me && `${best.own ? "Your" : "Your particle's"} best depth: ${best.depth.toFixed(1)}`, me && make("br"), `The swarm's best depth: ${data.best.toFixed(1)}`),
    say(`Only the well is ${data.goal} deep or more. ${data.finders || "None"} of the ${data.players} particles got that deep.`),
    aside(`${isAlone(data) ? "You" : "People"} made ${count(moves.people, "move")}${stopped}. The engine made ${moves.engine.toLocaleString("en")}.`),
    say(fetching("Watch the replay", "replay", watch, { class: "onward" }), " ", status),
    !me && say(button("Next: the rule", () => made.nextElementSibling?.scrollIntoView(), { class: "onward" })),
    make("details", {}, make("summary", {}, "Download"), make("p", { class: "files" },
      fetching("Replay (HTML)", "replay", saving("game.html")),
      ...Object.entries(FILES).map(([name, label]) => fetching(`${label} (CSV)`, name, saving(`game-${name}.csv`)))),
    aside("The replay also saves a picture or a clip.")));
  made.append(stage);
  return made;
}

/** @param {any} rule @param {string} who */
function coefficients({ estimates, paper }, who) {
  const rows = Object.entries(TERMS).map(([name, meaning]) => {
    const one = estimates[name];
    return make("tr", { "data-coefficient": name }, make("th", { scope: "row" }, name, make("small", {}, meaning)),
      one ? make("td", {}, make("b", {}, signed(one.value)), make("small", {}, `${signed(one.low)} to ${signed(one.high)}`)) : make("td", {}, "cannot tell"),
      make("td", {}, signed(paper[name])));
  });
  return make("table", {}, make("tr", {}, make("td"), ...[who, "the paper"].map((name) => make("th", { scope: "col" }, name))), ...rows);
}

/** @param {any} data */
function ruleSection(data) {
  const { rule, rule: { whole }, me } = data;
  const [alone, some] = [isAlone(data), Object.keys(rule.estimates).length > 0];
  const [who, whose] = rule.simulated ? ["simulated", "The simulated"] : alone ? ["you", "Your"] : ["the class", "The class's"];
  const movers = rule.simulated ? "the engine" : "people";
  const basis = rule.moves > 0 && aside(`From ${count(rule.moves, "move")} that ${alone ? `you made as a non-hub, in ${count(rule.games, "game")}` : `${movers} made as non-hubs`}.`,
    some && " Each range holds the true value 19 times in 20.",
    some && !alone && !rule.simulated && " People differ, so this is a weighted average of their rules.");
  if (!whole) {
    const help = !alone ? "It takes at least 40 moves, and often more. Only those that people make as non-hubs count, from round 3 on."
      : `${me.role === "hub" ? "A hub's moves are not used. " : ""}Games that you play alone as a non-hub add up. It takes about six.`;
    return section("rule", `${whose} rule: the moves cannot tell ${some ? "all of it" : "it"}${alone ? " yet" : ""}`, coefficients(rule, who), say(MIX), say(help), basis);
  }
  const negative = Object.keys(TERMS).filter((name) => rule.estimates[name].high < 0);
  const shares = `SIPSO's own moves give ${percent(whole.sipso)}, as it also draws random numbers. Random taps give ${percent(whole.random)}.`;
  const closeness = (whole.explained - whole.random) / (whole.sipso - whole.random);
  // A few far jumps can bring a class that follows a rule down to the share of random taps, so a low share gets no verdict.
  const alike = closeness >= 0.5 && negative.every((name) => name === "w");
  const point = alike ? `${alone ? "You" : "The class"} moved much like a particle` : `${whose} rule explains ${percent(whole.explained)} of the moves`;
  return section("rule", rule.simulated ? "Simulated: the engine's moves, in place of a class's" : point,
    figure(stabilityMap(rule, who), `This rule ${whole.stable ? "settles" : "does not settle"}.${whole.ownEdge.length ? " Its pulls are unequal, so its edge is the dashed line." : ""}`),
    coefficients(rule, who),
    negative.length > 0 && say("A number below 0 means going the opposite way."),
    say(closeness < 0.15 ? "By that share alone, these moves could be random. " : (alike || rule.simulated) && `This rule explains ${percent(whole.explained)} of the moves. `, make("span", { class: "aside" }, shares)),
    onward(whole.race, "Race this rule against SIPSO"), basis);
}

/** @param {Standing} standing */
const tally = ({ beaten, tied, better }) => `${beaten}\u00a0won,\u00a0${tied}\u00a0tied,\u00a0${better}\u00a0lost`;

/** @param {any} data @param {{swarm: Standing, own: Standing | null}} standings */
function engineSections(data, { swarm, own }) {
  const runs = swarm.runs.length;
  const setting = aside(`The engine played ${runs} times, from round 1 of this game, on the same map and network. The same depth, to 0.1, is a tie.`);
  const { people, engine } = data.moves;
  const itself = engine > people && ` The engine made ${people ? "most" : "all"} of this game's moves too.`;
  const all = section("swarm", `This swarm against the engine: ${tally(swarm)}`, figure(runsChart(swarm, "this game", "the swarm's best depth"), ""),
    say(`The engine found the well in ${swarm.found} of ${runs} runs. One game is partly luck.`, itself), setting);
  if (!own || !isAlone(data)) return [all];
  // This takes the setting from `all`, so that it is said once.
  return [section("own", `You against the engine: ${tally(own)}`, figure(runsChart(own, "you", "your particle's best depth"), ""), say("Each run shows how deep your particle gets if the engine moves it."), setting), all];
}

/** The headings follow the numbers. @param {any} simulations */
function truthSections({ maps, roles, networks }) {
  const about = (/** @type {any} */ { players }) => `Simulated: ${maps} maps, ${players} particles, no people. A thin line is a 95% interval.`;
  const hurts = networks.differ && networks.swarms[1].share < networks.swarms[0].share;
  return [
    section("networks", hurts ? "When all hear everyone, the well is found less often" : "Does it help to hear everyone?", figure(sharesChart(networks.swarms), about(networks)),
      say(hurts ? "If all are linked, all follow the same early leader, often into the basin. Slow news keeps the swarm searching." : "In these games it did no clear harm."),
      aside("Neither swarm has hubs.")),
    section("roles", roles.differ ? "Here the roles make a difference" : "Here the roles make no clear difference", figure(sharesChart(roles.swarms), about(roles)),
      say("The game lets you feel the two roles. It does not prove the paper."),
      say("On a harder problem, the number of hubs decides. The threshold kc sets it."),
      onward("lessons?lesson=the-fastest-slide", "Next: the fastest slide")),
  ];
}

/** It may be called again with the same data, and then leaves all as it is. @param {HTMLElement} element @param {any} data @param {FetchPart} fetchPart */
export function showDebrief(element, data, fetchPart) {
  const key = JSON.stringify(data);
  if (element.firstElementChild && shown.get(element.firstElementChild) === key) return;
  const all = make("div", { class: data.me ? "debrief" : "debrief hall" },
    mapSection(data, fetchPart), ruleSection(data),
    later(fetchPart, "engine", "The engine is playing the same map…", (content) => engineSections(data, content)),
    later(fetchPart, "simulations", "Simulating many games…", truthSections));
  shown.set(all, key);
  element.replaceChildren(all);
}
