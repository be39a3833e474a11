// The controls that lead a class. They show nothing private, so the projector may have them too.
import { insist } from "./connection.js";
import { gameControls } from "./game_controls.js";
import { button, dialog, fill, form, make } from "./parts.js";
import { timeText } from "./state.js";

/** @import { Connection } from "./connection.js" */
/** @import { Activity, TeacherState } from "./state.js" */

/** @param {string} name @param {[string, string][]} options @param {string} chosen @param {(value: string) => unknown} choose */
function segments(name, options, chosen, choose) {
  const buttons = options.map(([value, label]) => button(label, () => choose(value), { "aria-pressed": String(value === chosen) }));
  return make("div", { class: "segments", role: "group", "aria-label": name }, ...buttons);
}

/** @param {Connection<TeacherState>} connection @param {Activity} challenge */
export function askDeadline(connection, { id, closes, open }) {
  const date = new Date(open && closes ? 1000 * closes : new Date(Date.now() + 7 * 864e5).setHours(23, 59, 0, 0));
  const value = new Date(date.getTime() - 6e4 * date.getTimezoneOffset()).toISOString().slice(0, 16);
  const set = (/** @type {string} */ text) => {
    box.close();
    connection.act("keep_open", { activity: id, until: new Date(text).getTime() / 1000 });
  };
  const about = "Students can hand in until then, from any place that reaches this server. It must stay on. Then the entries are ranked.";
  const box = dialog("Keep it open as homework", make("p", {}, about), form("Closes at", "Set", set, { type: "datetime-local", value }));
}

export class Leading {
  chooser = make("div", { class: "chooser" });
  game = make("div", { class: "rest" });
  rest = make("div", { class: "rest" });
  element = make("div", { class: "leading" }, this.chooser, this.rest, this.game);
  /** @type {{slug: string, title: string}[]} */
  lessons = [];

  /** @param {Connection<TeacherState>} connection */
  constructor(connection) {
    this.connection = connection;
    insist("lessons", connection.identity, () => {}).then(({ lessons }) => {
      this.lessons = lessons;
      if (connection.state) this.show(connection.state);
    }, (error) => connection.page.say(error.message, true));
  }

  chooseLesson() {
    const go = (/** @type {object} */ fields) => {
      box.close();
      this.connection.act("go", fields);
    };
    const items = this.lessons.map(({ slug, title }, at) => make("li", {}, button(`${at + 1}. ${title}`, () => go({ lesson: slug }))));
    const box = dialog("Take everyone to…", make("ul", { class: "lessons" }, ...items), form("Or any run: paste its link", "Go", (link) => go({ link })));
  }

  /** @param {TeacherState} state */
  show(state) {
    const { activities, screen, results, game, lastGame } = state;
    const place = game ? null : state.place; // the lesson's buttons wait
    fill(this.game, [Boolean(game), Boolean(place), lastGame], () => gameControls(this.connection, state));
    const act = (/** @type {string} */ action, /** @type {object} */ fields) => () => this.connection.act(action, fields);
    fill(this.chooser, [this.lessons.length, Boolean(place || game)], () => [
      button("Choose a lesson", () => this.chooseLesson(), { class: place || game ? "" : "primary", disabled: !this.lessons.length }),
    ]);
    const here = activities.filter(({ topic }) => topic === place?.topic);
    const [vote, pool, challenge] = ["vote", "pool", "challenge"].map((kind) => here.findLast((one) => one.kind === kind));
    const close = (/** @type {string} */ label, /** @type {Activity} */ { id }) => button(label, act("close", { activity: id }), { class: "primary" });
    const steps = /** @type {[string, string][]} */ ([["predict", "Predict"], ["watch", place?.challenge ? "Solve" : "Watch"], ["explain", "Explain"]]);
    const screens = /** @type {[string, string][]} */ ([["code", "Code"], ["run", "Run"], ["results", "Results"]]).slice(0, results ? 3 : 2);
    fill(this.rest, [place && { ...place, moves: 0 }, here, screen, Boolean(results)], () => (!place ? [] : [
      Boolean(place.lesson) && segments("Step", steps, place.step, (step) => this.connection.act("step", { step })),
      vote && !vote.revealed && (vote.open ? close("Reveal votes", vote) : button("Reveal votes", act("close", { activity: vote.id }))),
      vote && !vote.open && (!challenge || place.step === "predict") && button("Vote again", act("begin", { kind: "vote" })),
      !place.challenge && (pool?.open ? close("Close the pool", pool) : button("Pool runs", act("begin", { kind: "pool" }))),
      challenge?.open && close("Close and rank", challenge),
      challenge && button(challenge.open && challenge.closes ? `Until ${timeText(challenge.closes)}` : "Homework", () => askDeadline(this.connection, challenge)),
      button(place.following ? "Let them go" : "Bring them back", act("follow", { on: !place.following }), { "data-name": "follow" }),
      segments("The projector shows", screens, screen, (one) => this.connection.act("show", { screen: one })),
    ]));
  }
}
