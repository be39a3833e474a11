// The page /class: starting or reopening a class, and then its projector's view or the teacher's own.
import { Connection, insist, post } from "./connection.js";
import { Kept, newKey, plain } from "./keys.js";
import { Light, Message, button, form, make } from "./parts.js";
import { Projector } from "./projector.js";
import { Register } from "./register.js";

/** @import { Setup, TeacherState } from "./state.js" */

const PAIRING = 300000; // ms that a pairing code lasts

/** @param {Setup} setup */
export default function play(setup) {
  const [classes, message] = [new Kept("classes"), new Message()];
  const fresh = newKey(setup); // one for the page, so that two presses start one class
  let turn = 0;
  message.element.onclick = () => message.say(""); // it lies over the projector's picture

  /** @param {string} action @param {{key: string, password?: string}} fields @param {boolean} controls */
  async function enter(action, fields, controls) {
    const own = ++turn;
    try {
      const state = await insist(action, { ...fields, controls }, message.say, () => own === turn);
      if (own !== turn) return;
      if (state.role !== "teacher") throw new Error("That is the key of a student's seat. Type it on the page for joining.");
      classes.set(state.code, fields.key);
      history.replaceState(history.state, "", `?code=${state.code}${controls ? "&view=controls" : ""}`);
      message.say("");
      open(fields.key, state, controls);
    } catch (error) {
      ask(/** @type {Error} */ (error).message);
    }
  }

  /** @param {string} key @param {TeacherState & {time: number}} first @param {boolean} controls */
  function open(key, first, controls) {
    const light = new Light();
    /** @type {Connection<TeacherState>} */
    const connection = new Connection({ key, controls }, {
      show: (state) => view.show(state),
      say: message.say,
      connected(connected) {
        if (connected && light.element.dataset.connected === "false" && view instanceof Projector) view.frame.mend();
        light.show(connected);
      },
      gone(cause) {
        connection.close();
        ask(cause);
      },
    });
    const view = controls ? new Register(connection, first.code, light.element, message.element) : new Projector(connection, setup, first.code, light.element, message.element);
    connection.receive(first);
  }

  /** This device shows a code, and the teacher types it at the projector. So no secret is ever on the projector. */
  async function pair() {
    const [key, own, end] = [newKey(setup), ++turn, Date.now() + PAIRING];
    const answer = await insist("pair", { key }, message.say, () => own === turn).catch((error) => message.say(error.message, true));
    if (!answer) return;
    const steps = "On the projector's computer, press “Teacher's controls”, and type this code:";
    show(make("h1", {}, "Control a class from here"), make("p", {}, steps), make("p", { class: "large", "data-pairing": true }, answer.pairing), button("Cancel", () => ask()));
    while (own === turn && Date.now() < end) {
      await new Promise((done) => setTimeout(done, 1000));
      if (await post("state", { key }).catch(() => null)) return enter("state", { key }, true);
    }
    if (own === turn) ask("The code has run out. Ask for a new one.");
  }

  /** @param {...(HTMLElement | false)} children */
  function show(...children) {
    document.body.className = "";
    document.body.replaceChildren(make("main", { class: "entrance" }, make("p", { class: "brand" }, make("a", { href: "./" }, "SIPSO Lab")), ...children));
  }

  function ask(cause = "") {
    turn++;
    const start = (/** @type {string | undefined} */ password) => enter("start", { key: fresh, password }, false);
    const earlier = Object.entries(classes.all).slice(-6).reverse();
    show(
      make("h1", {}, "Class"),
      make("p", {}, "Students join with a code. They vote, pool their runs and hand in challenges, and you get the marks."),
      setup.password ? form("Teacher's password", "Start a class", start, { type: "password" }) : button("Start a class", () => start(undefined), { class: "primary" }),
      message.element,
      ...earlier.map(([code, key]) => button(`Reopen class ${code}`, () => enter("state", { key }, false))),
      button("Control a class from here", pair),
      make("details", {}, make("summary", {}, "Reopen a class with its key"), form("Teacher's key", "Reopen", (key) => enter("state", { key: plain(key) }, false), { type: "password" })),
      make("p", {}, "Are you a student? ", make("a", { href: "join" }, "Join a class"), "."),
    );
    message.say(cause, Boolean(cause));
  }

  const params = new URLSearchParams(location.search);
  const code = plain(params.get("code") ?? "");
  if (Object.hasOwn(classes.all, code)) {
    show(make("h1", {}, `Opening class ${code}…`), message.element);
    enter("state", { key: classes.all[code] }, params.get("view") === "controls");
  } else ask(code && "This browser does not hold that class's key. Students join with the link below.");
}
