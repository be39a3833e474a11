// The teacher's own page: leading the class, its students, the marks and the key.
import { post } from "./connection.js";
import { GameRoom } from "./game_room.js";
import { Kept, spaced } from "./keys.js";
import { Leading, askDeadline } from "./leading.js";
import { button, dialog, fill, make } from "./parts.js";
import { letter } from "./poll.js";
import { ResultsView } from "./results.js";
import { timeText } from "./state.js";

/** @import { Connection } from "./connection.js" */
/** @import { Seat, TeacherState } from "./state.js" */

const ASKS = { "": "Nothing", name: "Their name", "student number": "Their student number" };

/** @param {string} title @param {...HTMLElement} children */
const section = (title, ...children) => make("section", { class: "panel" }, make("h2", {}, title), ...children);

export class Register {
  private = false; // real names and a hidden tally wait for a press, in case this is projected after all
  where = make("p");
  tally = make("p");
  options = make("div", { class: "row" });
  count = make("p");
  list = make("ul", { class: "register" });
  earlier = make("ul", { class: "list" });
  marks = make("div", { class: "row" });
  ending = make("div");

  /** @param {Connection<TeacherState>} connection @param {string} code @param {HTMLElement} light @param {HTMLElement} message */
  constructor(connection, code, light, message) {
    this.connection = connection;
    this.leading = new Leading(connection);
    this.results = new ResultsView(connection);
    this.game = new GameRoom(connection, false);
    const toggle = button("Show private data", () => {
      this.private = !this.private;
      toggle.textContent = this.private ? "Hide private data" : "Show private data";
      if (connection.state) this.show(connection.state);
    });
    const title = make("h1", {}, "Class ", make("span", { "data-class-code": code }, code));
    document.body.className = "controls";
    document.body.replaceChildren(make("header", {}, title, light, toggle), make(
      "main", {}, message,
      make("div", {}, section("Lead", this.where, this.leading.element, this.tally, this.game.element), this.results.element),
      make("div", {}, section("Marks", this.marks), section("Students", this.count, this.options, this.list), section("Activities", this.earlier), section("This class", this.ending)),
    ));
  }

  /** @param {TeacherState} state */
  show(state) {
    const { place, results, tally, register, asks, doorOpen, code, expires, game } = state;
    const act = (/** @type {string} */ action, /** @type {object} */ fields) => () => this.connection.act(action, fields);
    const present = register.filter((seat) => !seat.removed);
    const simulated = present.filter((seat) => seat.simulated).length;
    const online = present.filter((seat) => seat.online).length;
    this.leading.show(state);
    this.results.element.hidden = !results || Boolean(game);
    this.game.show(game);
    this.results.show(state);
    fill(this.where, [place, game?.over], () => [game ? `The game is ${game.over ? "over" : "on"}.` : place && `${place.title}. ${place.following ? "Students follow you." : "Students are free."}`]);
    fill(this.tally, this.private && tally, () => [this.private && tally && `Only you see this: ${tally.map((count, at) => `${letter(at)} ${count}`).join(", ")}`]);
    fill(this.count, [present.length, simulated, online], () => [
      make("b", { "data-seats": present.length }, String(present.length)), ` joined${simulated ? ` (${simulated} simulated)` : ""}, ${online} connected now.`,
    ]);
    const options = Object.entries(ASKS).map(([value, label]) => make("option", { value, selected: value === asks }, label));
    const onchange = (/** @type {any} */ event) => this.connection.act("ask", { asks: event.target.value });
    const rehearsing = register.some((seat) => seat.simulated);
    fill(this.options, [asks, doorOpen, rehearsing], () => [
      make("label", {}, "Ask students for", make("select", { onchange, "data-name": "asks" }, ...options)),
      button(doorOpen ? "Close the door" : "Open the door", act("door", { open: !doorOpen }), { "data-name": "door" }),
      button(rehearsing ? "End rehearsal" : "Rehearse", act("rehearse", { on: !rehearsing }), { "data-name": "rehearse" }),
    ]);
    fill(this.list, [register, this.private], () => register.map((seat) => this.row(seat)));
    fill(this.marks, rehearsing, () => [
      button("Marks as CSV", () => this.download(code, "csv")), button("Marks for Excel", () => this.download(code, "xlsx")),
      rehearsing && button("The rehearsal's marks", () => this.download(code, "csv", true)),
    ]);
    fill(this.earlier, state.activities, () => state.activities.slice().reverse().map((one) => make(
      "li", {}, make("span", {}, `${one.title}: ${one.kind}, ${!one.open ? "closed" : one.closes ? `open until ${timeText(one.closes)}` : "open"}`),
      button("Show", act("show", { screen: "results", activity: one.id }), { "data-name": `show ${one.id}` }),
      one.kind === "challenge" && button("Homework", () => askDeadline(this.connection, one), { "data-name": `homework ${one.id}` }),
      one.kind === "challenge" && one.open && button("Close and rank", act("close", { activity: one.id }), { "data-name": `close ${one.id}` }),
    )));
    fill(this.ending, expires, () => [
      make("p", {}, `If you do not open it again, it is deleted on ${timeText(expires)}.`),
      make("div", { class: "row" }, make("a", { href: `?code=${code}`, target: "_blank" }, "Open the projector's view"),
        button("Show my key", () => this.showKey()), button("Delete the class", () => this.delete(code), { class: "danger" })),
    ]);
  }

  /** @param {Seat} seat */
  row({ id, name, realName, simulated, removed, online }) {
    const notes = [this.private && realName, simulated ? "simulated" : !online && "not connected", removed && "removed"].filter(Boolean).join(" · ");
    const label = removed ? "Undo" : "Remove";
    const change = () => this.connection.act("remove", { seat: id, removed: !removed }, `remove ${id}`);
    return make("li", { class: removed && "removed" }, make("span", {}, make("b", {}, name), ` ${notes}`), button(label, change, { "aria-label": `${label}: ${name}`, "data-name": id }));
  }

  /** @param {string} code @param {string} format @param {boolean} [simulated] */
  async download(code, format, simulated = false) {
    const { identity, page: { say } } = this.connection;
    try {
      const fields = { ...identity, format, simulated, root: new URL(".", location.href).href, zone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC" };
      const href = URL.createObjectURL(await (await post("marks", fields, AbortSignal.timeout(120000))).blob());
      make("a", { href, download: `${simulated ? "simulated-" : ""}marks-${code}.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
      say("");
    } catch (error) {
      say(`The marks were not downloaded. ${/** @type {Error} */ (error).message}`, true);
    }
  }

  showKey() {
    const about = "Write it down, to reopen this class in another browser. With it, anyone can see the marks.";
    dialog("Your key", make("p", { class: "key" }, spaced(this.connection.identity.key)), make("p", {}, about));
  }

  /** @param {string} code */
  async delete(code) {
    if (!confirm(`Delete class ${code}, with all its names, answers and marks? This cannot be undone.`)) return;
    if (!await this.connection.act("delete", { code })) return;
    new Kept("classes").set(code, undefined);
    location.replace("class");
  }
}
