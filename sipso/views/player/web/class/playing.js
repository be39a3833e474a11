// A student's part in a class's game: the board, the clock, and then the debrief.
import { Board } from "../game/board.js";
import { Clock } from "./clock.js";
import { Ending } from "./ending.js";
import { make } from "./parts.js";

/** @import { Connection } from "./connection.js" */
/** @import { OwnGame, StudentState } from "./state.js" */
/** @typedef {[number, number]} Point */

/** @param {OwnGame | null} game */
const turnOf = (game) => (game ? `move ${game.id} ${game.sight?.round}` : "");

export class Playing {
  /** @type {OwnGame | null} */
  game = null;
  /** @type {Point | null} */
  sending = null;
  board = new Board((point) => this.move(point));
  full = make(
    "div", { class: "full" }, make("h2", {}, "A game is on, and every particle is taken."),
    make("p", {}, "Watch the teacher's screen. You will see the result here, and you can play the next game."),
  );

  /** @param {Connection<StudentState>} connection @param {string} scripts */
  constructor(connection, scripts) {
    this.connection = connection;
    this.clock = new Clock(connection);
    this.ending = new Ending(connection.identity, scripts);
    this.element = make("div", { class: "playing", hidden: true }, this.clock.element, this.board.element, this.full, this.ending.element);
  }

  /** @param {OwnGame | null} game */
  show(game) {
    if (turnOf(game) !== turnOf(this.game)) {
      this.sending = null;
      this.board.drop(); // a finger that is still down was aiming in the last round
      if (this.game) this.connection.page.say("");
    }
    this.game = game;
    this.element.hidden = !game;
    this.clock.show(game);
    this.ending.show(game?.over ? game.id : 0);
    this.full.hidden = !game || game.over || Boolean(game.sight);
    this.board.element.hidden = !game?.sight || game.over;
    if (!game?.sight || game.over) return;
    const status = this.sending ? "Sending…" : game.move ? "Saved. Its depth comes when the round ends." : "";
    this.board.show(game.sight, { pending: this.sending ?? game.move, status });
  }

  /** @param {Point} point */
  async move(point) {
    const { game } = this;
    if (!game?.sight) return;
    this.sending = point;
    this.show(game);
    await this.connection.act("move", { game: game.id, round: game.sight.round, point }, turnOf(game));
    if (this.sending === point) this.sending = null;
    this.show(this.game);
  }
}
