// A student's page in a class: the vote, the lesson, sending a run, and the game.
import { Connection } from "./connection.js";
import { Frame, edited, isAt, lessonIn } from "./frame.js";
import { Kept, spaced } from "./keys.js";
import { Light, Message, button, dialog, fill, form, make } from "./parts.js";
import { Playing } from "./playing.js";
import { letter, pollParts, tallyText } from "./poll.js";
import { several, timeText } from "./state.js";

/** @import { OwnChallenge, StudentState } from "./state.js" */

/** @param {OwnChallenge} challenge */
function entryText({ entry, open, closes }) {
  if (!entry) return open ? `Not handed in yet.${closes ? ` It is open until ${timeText(closes)}.` : ""}` : "Closed. You handed in nothing.";
  if (!entry.verdict) return "Handed in. Waiting for the verdict…";
  if (entry.place) return `${entry.title}. Place ${entry.place} of ${entry.of}${entry.level ? ", level with others" : ""}.`;
  return `Handed in: ${entry.title}${entry.figure ? ` (${entry.figure}).` : `. ${entry.sentence}`}${open ? "" : " It is closed now."}`;
}

export class Seat {
  frame = new Frame();
  message = new Message();
  light = new Light();
  kept = new Kept("frame", "sessionStorage");
  heading = make("h1");
  asking = make("div", { class: "asking" });
  card = make("section", { class: "card", tabindex: -1, "aria-label": "The class" });
  news = make("p", { class: "unseen", role: "status" });
  result = make("p", { class: "result", role: "status" });
  actions = make("div", { class: "actions" });

  /** @param {string} key @param {StudentState & {time: number}} first @param {string} scripts @param {(cause: string) => void} leave */
  constructor(key, first, scripts, leave) {
    this.key = key;
    /**
     * Where the frame is to be, and whether that is `away` from the teacher's place. `work` has each lesson as the student left it.
     * @type {{moves: number, topic: number, address: string, away: boolean, work: Record<string, string>}}
     */
    this.at = this.kept.all[first.code] ?? { moves: -1, topic: 0, address: "", away: false, work: {} };
    const skip = button("Skip to sending", () => [...this.actions.querySelectorAll("button")].at(-1)?.focus(), { class: "skip" });
    const header = make("header", {}, this.heading, skip, this.light.element, button("My seat", () => this.explainSeat()));
    const footer = make("footer", {}, make("div", {}, this.result, this.message.element), this.actions);
    document.body.replaceChildren(header, make("main", {}, this.asking, this.card, this.frame.element, this.news), footer);
    const watching = setInterval(() => this.connection.state && this.show(this.connection.state), 500); // the student may move in the frame
    /** @type {Connection<StudentState>} */
    this.connection = new Connection({ key }, {
      show: (state) => this.show(state),
      say: this.message.say,
      connected: (connected) => {
        if (connected && this.light.element.dataset.connected === "false") this.frame.mend();
        this.light.show(connected);
      },
      gone: (cause) => {
        clearInterval(watching);
        this.connection.close();
        leave(cause);
      },
    });
    this.playing = new Playing(this.connection, scripts);
    this.card.before(this.playing.element);
    this.connection.receive(first);
    addEventListener("pagehide", () => this.note(first.code));
  }

  /** Keeps the frame's address over a reload. @param {string} code */
  note(code) {
    if (this.frame.page && !this.pending) this.at.address = this.frame.address;
    const lesson = lessonIn(this.at.address);
    if (lesson && new URL(this.at.address, location.href).searchParams.has("step")) this.at.work[lesson] = this.at.address;
    if (JSON.stringify(this.kept.all[code]) !== JSON.stringify(this.at)) this.kept.set(code, this.at);
  }

  /** @param {string} address @param {boolean} [away] */
  goTo(address, away = false) {
    Object.assign(this.at, { address, away });
    this.pending = true; // until the frame is shown, so that a vote alone loads nothing
  }

  /** What the student last did in a challenge here, or else what they handed in. @param {OwnChallenge} challenge */
  workOn({ open, lesson, address }) {
    return (open && this.at.work[lesson]) || address;
  }

  /** Goes to the teacher's place. What the student has changed there is kept. @param {StudentState} state */
  follow({ place, vote, pool, seed, challenges }) {
    if (!place) return;
    const same = this.at.topic === place.topic && isAt(this.at.address, place);
    if (!place.following && this.at.address) return this.goTo(edited(this.at.address, { step: null, guess: null }), true);
    const step = (place.following && place.step) || null;
    const guess = step && vote?.guess != null ? vote.guess + 1 : null;
    this.at.topic = place.topic;
    const begun = challenges.findLast((one) => one.lesson === place.lesson);
    this.goTo(edited(same ? this.at.address : begun ? this.workOn(begun) : place.address, { step, guess, ...(pool ? { seed } : {}) }));
  }

  /** @param {StudentState} state */
  show(state) {
    const { place, vote, code, name } = state;
    fill(this.heading, name, () => [make("span", { "data-seat": name }, name)]);
    document.title = `${name} · SIPSO Lab`;
    this.note(code);
    if (place && place.moves !== this.at.moves) {
      this.at.moves = place.moves;
      this.follow(state);
    }
    const game = state.game ?? null;
    const led = Boolean(place?.following) && !this.at.away && !game;
    const voting = led && vote && (vote.open || place?.step === "predict");
    const framed = !state.removed && !voting && !game && Boolean(this.at.address);
    const [leaving, coming] = framed ? [this.card, this.frame.element] : [this.frame.element, this.card];
    const focused = leaving.contains(document.activeElement);
    [leaving.hidden, coming.hidden] = [true, Boolean(game)];
    this.playing.show(game);
    if (focused) coming.focus();
    if (framed && (this.pending || !this.frame.wanted)) this.frame.open(this.at.address);
    this.pending &&= !framed;
    this.showName(state);
    if (voting) this.showVote(vote);
    else this.showWaiting(state);
    this.showActions(state, framed, Boolean(voting));
    const where = led && place ? `${place.title}${place.step ? `: ${place.step}` : ""}.` : "";
    const said = voting ? `${where} ${vote.open ? "A vote is open." : `The vote is closed. ${tallyText(vote)}`}` : where;
    fill(this.news, said, () => [said]);
  }

  /** @param {StudentState} state */
  showName({ asks, realName }) {
    const needed = Boolean(asks) && !realName;
    fill(this.asking, needed && asks, () => [needed && this.nameForm(asks, "")]);
  }

  /** @param {string} asks @param {string} value @param {() => void} [done] */
  nameForm(asks, value, done) {
    const save = async (/** @type {string} */ name) => {
      if (await this.connection.act("name", { name })) this.message.say(`Your ${asks} is saved.`);
      done?.();
    };
    return form(`Your ${asks} (only the teacher sees it)`, "Save", save, { value, maxlength: 60 });
  }

  /** @param {NonNullable<StudentState["vote"]>} vote */
  showVote(vote) {
    const choose = (/** @type {number} */ choice) => {
      this.message.say(`Sending ${letter(choice)}…`);
      this.connection.act("vote", { activity: vote.id, choice });
    };
    const title = vote.tallies.length > 1 && vote.open ? `Vote again: ${vote.title}` : vote.title;
    const rehearsed = vote.simulated > 0 && make("p", {}, `This includes the votes of ${several(vote.simulated, "simulated student")}.`);
    fill(this.card, vote, () => [make("h2", {}, title), ...pollParts(vote, { chosen: vote.chosen, choose }), rehearsed]);
  }

  /** @param {StudentState} state */
  showWaiting(state) {
    const explore = () => {
      this.goTo("./", true);
      this.show(this.connection.state ?? state);
    };
    fill(this.card, [state.removed], () => (state.removed
      ? [make("h2", {}, "The teacher has removed this seat."), make("p", {}, "If that is a mistake, tell the teacher your seat's name. Your answers are kept.")]
      : [make("p", {}, `You are in class ${state.code}. Your name here is`), make("p", { class: "large" }, state.name),
        make("p", {}, "Wait for the teacher. This page will follow."), button("Explore while you wait", explore)]));
  }

  /** @param {StudentState} state @param {boolean} framed @param {boolean} voting */
  showActions(state, framed, voting) {
    const { place, vote, challenges = [] } = state;
    const here = framed ? challenges.findLast((one) => one.lesson === lessonIn(this.at.address)) : undefined;
    const pool = framed && place && isAt(this.at.address, place) ? state.pool : null;
    const lost = !state.game && Boolean(place?.following) && (this.at.away || (framed && !isAt(this.at.address, /** @type {any} */ (place))));
    const others = !state.game && challenges.some((one) => one !== here);
    const back = () => {
      this.at.moves = -1;
      this.show(this.connection.state ?? state);
    };
    fill(this.actions, [here?.open && here.id, pool?.id, lost, others], () => [
      others && button("Challenges", () => this.listChallenges()),
      lost && button("Back to the class", back),
      pool && button("Send my run", () => this.send(pool.id, state.seed), { class: "primary" }),
      here?.open && button("Hand in", () => this.send(here.id), { class: "primary" }),
    ]);
    let text = here ? entryText(here) : "";
    if (pool) text = `Your seed is ${state.seed}. ${several(pool.sent, "run")} sent.`;
    if (pool?.failure) text = `Your last run has no dot. ${pool.failure}`;
    if (voting && vote) text = vote.chosen === null ? (vote.open ? "Choose one." : "The vote is closed.") : `Your vote ${letter(vote.chosen)} is saved.${vote.open ? " You can still change it." : ""}`;
    fill(this.result, text, () => [text]);
  }

  /** @param {number} activity @param {number} [seed] The one that the run must have. */
  async send(activity, seed) {
    const { say } = this.message;
    say("Sending…");
    const shown = await this.frame.page?.sipsoShown?.();
    if (!shown?.current) return say("Not sent: the page above is not ready. Try again in a moment.", true);
    if (shown.unread) return say("Not sent: first correct the mistake that is shown above.", true);
    if (seed && new URL(shown.address, location.href).searchParams.get("seed") !== String(seed)) {
      this.frame.open(edited(shown.address, { seed }));
      return say(`Not sent: the pool needs your own seed, ${seed}. It is set again now. Send this run.`, true);
    }
    return this.connection.act("send", { activity, address: shown.address }, `send ${seed ? shown.address : activity}`);
  }

  listChallenges() {
    const { state } = this.connection;
    const items = state?.challenges.map((one) => {
      const open = () => {
        this.goTo(edited(this.workOn(one), { step: one.open ? "watch" : "explain" }), true);
        this.show(this.connection.state ?? state);
        box.close();
      };
      return make("li", {}, button(one.title, open), make("p", {}, entryText(one)));
    });
    const box = dialog("Challenges", make("ul", { class: "list" }, ...(items ?? [])));
  }

  explainSeat() {
    const { state } = this.connection;
    if (!state) return;
    const box = dialog(
      `${state.name}, in class ${state.code}`,
      Boolean(state.asks) && this.nameForm(state.asks, state.realName, () => box.close()),
      make("p", {}, `To use this seat on another device, open ${location.host}${location.pathname} there. Type this key as the class code:`),
      make("p", { class: "key" }, spaced(this.key)),
      make("p", {}, "Keep it to yourself: with it, anyone can answer as you. The teacher sees your votes and what you send."),
      button("Forget this seat here", () => {
        if (!confirm("Without its key, you cannot come back to this seat. Forget it?")) return;
        new Kept("seats").set(state.code, undefined);
        location.replace("join");
      }),
    );
  }
}
