// A challenge's board: each entry with its figure, and its network or rule.
import { make } from "./parts.js";
import { timeText } from "./state.js";

/** @import { Drawing, Entry, Results } from "./state.js" */

/** An entry's network: the lesson's, with the added links strong, the cut ones dotted, and a cross for a particle with none. @param {Drawing} drawing @param {Entry} entry */
function picture({ places, links }, { added = [], cut = [], kc }) {
  const gone = new Set(cut.map(String));
  const kept = links.filter((link) => !gone.has(String(link)));
  const degrees = places.map(() => 0);
  for (const end of [...kept, ...added].flat()) degrees[end]++;
  const lines = (/** @type {number[][]} */ pairs) => pairs.map(([a, b]) => `M${places[a]}L${places[b]}`).join("");
  const isHub = (/** @type {number} */ i) => typeof kc === "number" && degrees[i] > kc;
  const paths = {
    kept: lines(kept), cut: lines(cut), added: lines(added),
    alone: places.map(([x, y], i) => (degrees[i] ? "" : `M${x - 0.1},${y - 0.1}l.2,.2m0,-.2l-.2,.2`)).join(""),
    others: places.map((place, i) => (isHub(i) || !degrees[i] ? "" : `M${place}h0`)).join(""),
    hubs: places.map(([x, y], i) => (isHub(i) ? `M${x},${y - 0.13}l.13,.13l-.13,.13l-.13,-.13z` : "")).join(""),
  };
  const node = (/** @type {string} */ tag, /** @type {Record<string, string>} */ attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const svg = node("svg", { viewBox: "-1.15 -1.15 2.3 2.3", role: "img", "aria-label": `${added.length} links added, ${cut.length} cut` });
  svg.append(...Object.entries(paths).map(([name, d]) => node("path", { class: name, d })));
  return svg;
}

/** @param {Results} board */
function caption({ open, closes, ranked, progress, seeds, entries, measure }) {
  if (open) return `${measure} on the 20 fixed seeds.${closes ? ` Open until ${timeText(closes)}.` : ""}`;
  if (!ranked) return `Closed. Ranking on ${seeds} new seeds: ${progress} of ${entries.filter((entry) => entry.figure).length} done…`;
  return `${measure} on ${seeds} new seeds. Entries share a place (=) if the runs show no clear difference from its best.`;
}

/** @param {Results} board @param {number} picked A seat, or 0. @param {(seat: number) => void} pick */
export function boardParts(board, picked, pick) {
  const cards = board.entries.map((entry) => {
    const { seat, name, simulated, verdict, title, figure, changes, place, level } = entry;
    return make("li", {}, make(
      "button", { class: `entry ${verdict ?? ""}`, disabled: !figure, "aria-pressed": String(seat === picked), "data-name": seat, onclick: () => pick(seat) },
      make("span", { class: "who" }, Boolean(place) && make("b", { class: "place" }, `${place}${level ? "=" : ""} `), name, simulated && make("small", {}, " simulated")),
      make("span", { class: "figure" }, make("b", {}, figure ?? "–"), ` ${verdict === "solved" ? "✓ " : ""}${title}`),
      board.network && figure && picture(board.network, entry), changes && make("code", {}, changes),
    ));
  });
  const apart = board.entries.findIndex((entry) => entry.simulated);
  if (apart > 0) cards.splice(apart, 0, make("li", { class: "apart" }, "Simulated students are ranked apart:"));
  const hint = cards.length < 2 ? "" : picked ? " Now click a second entry." : " Click two entries to race them.";
  return [
    make("p", { class: "caption" }, make("b", {}, `${board.task} `), caption(board), hint),
    cards.length ? make("ol", { class: `board ${board.network ? "" : "wide"}` }, ...cards) : make("p", { class: "empty" }, "Press “Hand in”, and your answer appears here."),
  ];
}
