// The page /game: one person among the engine's particles, and then the debrief.
import { repeat } from "../class/connection.js";
import { Message, button, make } from "../class/parts.js";
import { Board } from "./board.js";
import { Games, post } from "./solo_games.js";

/** @import { Sight } from "./board.js" */
/** @import { Point } from "./board_marks.js" */
/** @import { Game } from "./solo_games.js" */
/** @typedef {{rounds: number, mostGames: number, scripts: string}} Setup */

const SEEDS = 1e6; // few digits, so that a map's number can be read aloud
const SLOW = 700; // ms, after which waiting is mentioned
const TRYING = "No connection. Trying again…";

const newSeed = () => crypto.getRandomValues(new Uint32Array(1))[0] % SEEDS;
/** A lost request is repeated soon, and a slow server still gets to answer. @param {number} tries */
const patience = (tries) => Math.min(3000 * 2 ** tries, 30000);

class Solo {
  /** @type {Game} */
  game = { seed: 0, role: "non-hub", moves: [] };
  /** @type {Sight | null} */
  sight = null;
  turn = 0;
  main = make("main");
  message = new Message();
  name = make("span", { class: "map-name" });
  board = new Board((point) => this.move(point));
  uncover = button("Uncover the map", () => this.debrief(), { class: "primary uncover" });

  /** @param {Setup} setup */
  constructor(setup) {
    this.setup = setup;
    this.games = new Games(setup);
    this.board.record.append(this.uncover);
    const home = make("h1", { class: "brand" }, make("a", { href: "./" }, "SIPSO Lab"));
    document.body.append(make("header", {}, home, this.name, button("New map", () => this.start(this.game.role === "hub" ? "hub" : "non-hub"))), this.main);
    addEventListener("popstate", () => this.open());
    this.open();
  }

  /** @param {string} role */
  start(role) {
    history.pushState(history.state, "", `?seed=${newSeed()}&role=${role}`);
    this.open();
  }

  /** Goes on with the game that the address names. */
  async open() {
    const words = new URLSearchParams(location.search);
    if (!words.get("seed")) {
      words.set("seed", String(newSeed()));
      history.replaceState(history.state, "", `?${words}`);
    }
    const [seed, role] = [words.get("seed") ?? "", words.get("role") || "non-hub"].map((word) => word.trim().toLowerCase());
    this.game = this.games.find(/^\d{1,15}$/.test(seed) ? Number(seed) : seed, role);
    this.sight = null;
    this.board.look(false);
    this.name.textContent = "";
    this.message.say("");
    this.main.replaceChildren(this.message.element);
    if (!(await this.look())) return;
    this.name.textContent = `Map ${this.game.seed}`;
    if (this.isOver) return this.debrief();
    this.main.replaceChildren(this.board.element);
    this.board.map.focus({ preventScroll: true });
  }

  get isOver() {
    return this.game.moves.length === this.setup.rounds;
  }

  /** @param {Point} point */
  async move(point) {
    const kept = this.games.find(this.game.seed, this.game.role);
    // Another tab may be further on. A move is kept before it is sent, so that a reload sends it again.
    this.game = kept.moves.length > this.game.moves.length ? kept : { ...this.game, moves: [...this.game.moves, point] };
    this.games.keep(this.game);
    if ((await this.look(point)) && this.isOver) this.uncover.focus();
  }

  /** Shows what the moves so far have found, and says whether it did. @param {Point} [pending] */
  async look(pending) {
    const [turn, { game }] = [++this.turn, this];
    const wanted = () => turn === this.turn;
    const wait = (status = "") => wanted() && (this.sight ? this.board.show(this.sight, { pending, locked: true, status }) : this.message.say(status));
    const timer = setTimeout(wait, SLOW, "Waiting for the server…");
    wait();
    try {
      const sight = await repeat(async (tries) => (await post("sight", game, patience(tries))).json(), wanted, () => {
        clearTimeout(timer);
        wait(TRYING);
      });
      if (!sight) return false;
      this.board.show((this.sight = sight));
      this.uncover.hidden = !this.isOver;
      return true;
    } catch (error) {
      this.fail(error);
      return false;
    } finally {
      clearTimeout(timer);
    }
  }

  /** @param {unknown} error */
  fail(error) {
    this.main.replaceChildren(this.message.element);
    this.message.say(/** @type {Error} */ (error).message, true);
  }

  async debrief() {
    const [turn, { game }] = [++this.turn, this];
    const earlier = this.games.finished.filter(({ seed, role }) => role === "non-hub" && (seed !== game.seed || role !== game.role));
    const place = make("div");
    const ending = make("div", { class: "ending", tabindex: -1 }, this.message.element, place, this.record());
    this.main.replaceChildren(ending, this.nextSteps());
    this.message.say("Uncovering the map…");
    ending.focus();
    try {
      const ready = await repeat((tries) => Promise.all([
        // A browser remembers that an address has failed to import.
        import(new URL(`${this.setup.scripts}game/debrief.js${tries ? `?${turn}-${tries}` : ""}`, location.href).href),
        post("debrief", { ...game, earlier }, patience(tries + 2)).then((answer) => answer.json()),
      ]), () => turn === this.turn, () => this.message.say(TRYING));
      if (!ready) return;
      this.message.say("");
      ready[0].showDebrief(place, ready[1], (/** @type {string} */ part) => post(part, game, 120000));
    } catch (error) {
      this.message.say(/** @type {Error} */ (error).message, true);
    }
  }

  nextSteps() {
    const { role } = this.game;
    const other = role === "hub" ? "non-hub" : "hub";
    return make(
      "div", { class: "next-steps" },
      button(`Now be a ${other}`, () => this.start(other), { class: "primary" }), button(`Again as a ${role}`, () => this.start(role)),
    );
  }

  record() {
    const count = this.games.finished.length;
    const forget = () => {
      if (!confirm("Forget all your games, and start a new one?")) return;
      this.games.forget();
      history.replaceState(history.state, "", location.pathname);
      this.open();
    };
    return make("p", { class: "kept" }, `This browser keeps ${count} finished ${count === 1 ? "game" : "games"}. `, button("Forget my games", forget));
  }
}

/** @param {Setup} setup */
export default function play(setup) {
  new Solo(setup);
}
