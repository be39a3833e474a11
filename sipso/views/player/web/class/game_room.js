// A game as the room sees it: the round, the network and the best depth, but no place.
import { depthText, svg } from "../game/board_marks.js";
import { Clock } from "./clock.js";
import { drawNetwork, nodeShape } from "./game_network.js";
import { fill, make } from "./parts.js";

/** @import { RoomGame } from "./state.js" */

/** @param {Element} shape @param {string} text */
const key = (shape, text) => make("li", {}, svg("svg", { viewBox: "-15 -15 30 30", "aria-hidden": "true" }, shape), text);
const said = (/** @type {number} */ depth) => depthText({ depth });

/** @param {RoomGame} game */
function bestParts({ best, rounds, finder }) {
  if (!best.length) return [make("p", { class: "task" }, "A deep well is hidden on your map. Tap where you want to try.")];
  const bar = (/** @type {unknown} */ _, /** @type {number} */ at) => make("span", {}, at < best.length && make("i", { style: `height: ${best[at]}%` }));
  return [
    make("p", {}, "Best depth ", make("b", { "data-best": true }, said(best[best.length - 1])), " of 100"),
    make("p", { class: "finder" }, finder ? `${finder} has it.` : "The engine has it."),
    make("div", { class: "progress", role: "img", "aria-label": `The best depth after each round: ${best.map(said).join(", ")}` }, ...Array.from({ length: rounds }, bar)),
    make("p", { class: "finder" }, "The best depth after each round"),
  ];
}

export class GameRoom {
  network = make("div", { class: "network" });
  round = make("h2");
  moved = make("p");
  best = make("div", { class: "best" });
  legend = make(
    "ul", { class: "keys" },
    key(nodeShape(true, 10, "person"), "hub: hears all its neighbours"), key(nodeShape(false, 10, "person"), "non-hub: hears only the best"),
    key(nodeShape(false, 9, "engine"), "hollow: played by the engine"),
    key(svg("g", { class: "news" }, svg("path", { d: "M-13 0H3m0-5L13 0 3 5z", "stroke-width": 3 })), "news of a deeper point"),
    key(svg("circle", { r: 12, class: "deepest" }), "the deepest; larger is deeper"),
  );

  /** @param {{now: number}} connection @param {boolean} drawn Whether it has the network, or only the numbers. */
  constructor(connection, drawn) {
    this.drawn = drawn;
    this.clock = new Clock(connection);
    const side = make("div", { class: "side" }, this.round, this.clock.element, this.moved, this.best, drawn && this.legend);
    this.element = make("section", { class: "game-room", hidden: true }, drawn && this.network, side);
  }

  /** @param {RoomGame | null} game */
  show(game) {
    this.element.hidden = !game || game.over;
    this.clock.show(game);
    if (!game || game.over) return;
    const { id, round, rounds, people, moved, simulated } = game;
    this.round.textContent = `Round ${round} of ${rounds}`;
    fill(this.moved, [moved, people.length, simulated], () => [
      make("b", { "data-moved": moved }, `${moved} of ${people.length + simulated}`), " have moved",
      simulated > 0 && make("small", { class: "simulated" }, `${simulated} simulated: the engine moves for them`),
    ]);
    fill(this.best, [id, round, game.finder], () => bestParts(game));
    if (this.drawn) fill(this.network, [id, round, people], () => [drawNetwork(game)]);
  }
}
