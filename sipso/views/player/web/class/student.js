// The page /join: from a class code to a seat.
import { insist } from "./connection.js";
import { Kept, newKey, plain } from "./keys.js";
import { Message, button, form, make } from "./parts.js";
import { Seat } from "./seat.js";

/** @import { Setup } from "./state.js" */

/** @param {Setup} setup */
export default function play(setup) {
  const [seats, message] = [new Kept("seats"), new Message()];
  let turn = 0;

  /** @param {string} text A class's code, or a seat's key. */
  async function enter(text) {
    const [typed, own] = [plain(text), ++turn];
    const isKey = typed.length === setup.keyLength;
    const known = isKey ? typed : seats.all[typed];
    const key = known ?? newKey(setup);
    message.say("Joining…");
    // Kept before it is sent, so that a reload or a second tab takes no second seat.
    if (!known) seats.set(typed, key);
    try {
      const state = await insist(isKey ? "state" : "join", { key, code: text }, message.say, () => own === turn);
      if (own !== turn) return;
      if (state.role !== "student") throw new Error("That is a teacher's key. Type it on the page Class.");
      seats.set(state.code, key);
      history.replaceState(history.state, "", `?code=${state.code}`);
      new Seat(key, state, setup.scripts, (cause) => ask("", cause));
    } catch (error) {
      if (!known && own === turn) seats.set(typed, undefined);
      message.say(/** @type {Error} */ (error).message, true);
    }
  }

  /** @param {string} value @param {string} [cause] */
  function ask(value, cause = "") {
    const field = form("Class code", "Join", enter, { value, class: "code", autocapitalize: "characters", maxlength: 40 });
    const earlier = Object.keys(seats.all).filter((code) => code !== plain(value)).slice(-3).reverse();
    document.body.replaceChildren(make(
      "main", { class: "entrance" },
      make("p", { class: "brand" }, "SIPSO Lab"), make("h1", {}, "Join a class"), field, message.element,
      make("p", {}, "The code is on the teacher's screen. You need no account."),
      ...earlier.map((code) => button(`Back to class ${code}`, () => enter(code))),
    ));
    message.say(cause, Boolean(cause));
    if (!value) field.querySelector("input")?.focus();
  }

  const code = new URLSearchParams(location.search).get("code") ?? "";
  ask(code);
  if (code && plain(code).length !== setup.keyLength) enter(code); // a link must not swap a student's seat
}
