// What the room sees: how to join, the lesson, and the results. It is sent nothing private.
import { insist } from "./connection.js";
import { Ending } from "./ending.js";
import { Flight } from "./flight.js";
import { Frame, edited, isAt } from "./frame.js";
import { GameRoom } from "./game_room.js";
import { Leading } from "./leading.js";
import { button, dialog, fill, form, make } from "./parts.js";
import { ResultsView } from "./results.js";

/** @import { Connection } from "./connection.js" */
/** @import { Setup, TeacherState } from "./state.js" */

const LONELY = 45000; // ms with no student, after which the page says what to check
const CHECKS = [
  "Are the phones on the same Wi-Fi as this computer, and not on mobile data or a VPN?",
  "Does this computer's firewall let Python accept connections?",
  "Campus Wi-Fi often keeps devices apart. Try a phone's hotspot, or run SIPSO Lab on a server.",
];

export class Projector {
  /** @type {{link: string, qr: string, local: boolean} | null} */
  invitation = null;
  opened = Date.now();
  topic = 0;
  step = "";
  frame = new Frame();
  brief = make("p", { class: "brief" });
  seats = make("p", { class: "seats", role: "status" });
  invite = make("div", { class: "invite" });
  names = make("ul", { class: "names", "aria-label": "Who has joined" });
  advice = make("div", { class: "advice", role: "status" });
  lobby = make("section", { class: "lobby" }, this.invite, this.advice, this.names);
  tools = make("div", { class: "tools" });

  /** @param {Connection<TeacherState>} connection @param {Setup} setup @param {string} code @param {HTMLElement} light @param {HTMLElement} message */
  constructor(connection, setup, code, light, message) {
    this.connection = connection;
    this.results = new ResultsView(connection);
    this.leading = new Leading(connection);
    this.flight = new Flight(connection, setup.scripts);
    this.game = new GameRoom(connection, true);
    this.ending = new Ending(connection.identity, setup.scripts);
    this.footer = make("footer", {}, this.leading.element, this.tools);
    this.toggle = button("Hide controls", () => this.showControls(Boolean(this.footer.hidden)), { class: "quiet" });
    const title = make("h1", {}, make("a", { href: "./" }, "SIPSO Lab"));
    const main = make("main", {}, this.lobby, this.frame.element, this.results.element, this.flight.element, this.game.element, this.ending.element, message);
    document.body.className = "projector";
    document.body.replaceChildren(make("header", {}, title, this.brief, this.seats, light, this.toggle), main, this.footer);
    const again = () => connection.state && this.show(connection.state);
    insist("invitation", { page: location.origin + location.pathname, code }, () => {}).then((invitation) => {
      this.invitation = invitation;
      again();
    }, (error) => connection.page.say(error.message, true));
    setTimeout(again, LONELY + 100);
  }

  /** @param {boolean} shown */
  showControls(shown) {
    this.footer.hidden = !shown;
    this.toggle.textContent = shown ? "Hide controls" : "Show controls";
  }

  get address() {
    return this.invitation?.link.replace(/^http:\/\/|\?.*/g, "") ?? "";
  }

  /** @param {TeacherState} state */
  show(state) {
    const { code, seats, place, results, flying, game } = state;
    const screen = game ? "game" : !place ? "code" : state.screen !== "results" ? state.screen : flying.length ? "flight" : results ? "results" : "run";
    const views = { code: this.lobby, run: this.frame.element, results: this.results.element, flight: this.flight.element };
    for (const [name, element] of Object.entries(views)) element.hidden = name !== screen;
    const simulated = seats.filter((seat) => seat.simulated).length;
    const joinable = screen !== "code" && state.doorOpen;
    fill(this.brief, [joinable, this.address, screen === "code"], () => (screen === "code" ? [] : [joinable ? `${this.address} · code ` : "Class ", make("b", { "data-class-code": code }, code)]));
    fill(this.seats, [seats.length, simulated], () => [
      make("b", { "data-seats": seats.length }, String(seats.length)), " joined", simulated > 0 && make("span", { class: "simulated" }, `${simulated} simulated`),
    ]);
    this.showLobby(state, screen === "code");
    this.showRun(state, screen === "run");
    this.results.show(state);
    this.flight.show(screen === "flight" ? flying : []);
    this.game.show(game);
    this.ending.show(game?.over ? game.id : 0);
    this.leading.show(state);
    fill(this.tools, [simulated > 0, screen === "code"], () => [
      (screen === "code" || simulated > 0) && button(simulated ? "End rehearsal" : "Rehearse", () => this.connection.act("rehearse", { on: !simulated }), { "data-name": "rehearse" }),
      button("Teacher's controls", () => this.offerControls(code)),
    ]);
  }

  /** @param {TeacherState} state @param {boolean} shown */
  showLobby({ code, seats, doorOpen }, shown) {
    const { invitation } = this;
    fill(this.invite, [shown, invitation, doorOpen], () => (!shown ? [] : [
      make("div", {}, make("p", {}, doorOpen ? "Open" : "This class is closed to new students."), make("p", { class: "address" }, this.address),
        make("p", {}, "and type the code"), make("p", { class: "code", "data-class-code": code }, code)),
      invitation && make("img", { src: invitation.qr, alt: "The address with the code, as a QR code" }),
    ]));
    fill(this.names, shown && seats, () => seats.slice().reverse().map(({ name, simulated }) => make("li", { class: simulated && "made-up" }, simulated ? `${name} (simulated)` : name)));
    const lonely = !seats.length && doorOpen && Date.now() - this.opened > LONELY;
    fill(this.advice, [invitation?.local, lonely], () => {
      if (invitation?.local) return [make("p", {}, "Only this computer can join. To let students in, start SIPSO Lab with ", make("code", {}, "--host 0.0.0.0"))];
      return lonely ? [make("h2", {}, "Nobody has joined yet. If they cannot, check this:"), make("ul", {}, ...CHECKS.map((text) => make("li", {}, text)))] : [];
    });
  }

  /** What the teacher has changed in the run stays from step to step. @param {TeacherState} state @param {boolean} shown */
  showRun({ place }, shown) {
    if (!place || !shown || (place.topic === this.topic && place.step === this.step)) return;
    const from = place.topic === this.topic && isAt(this.frame.address, place) ? this.frame.address : place.address;
    [this.topic, this.step] = [place.topic, place.step];
    this.frame.open(edited(from, place.lesson ? { step: place.step } : { present: "true" }));
  }

  /** @param {string} code */
  offerControls(code) {
    const approve = async (/** @type {string} */ pairing) => {
      box.close();
      if (await this.connection.act("approve", { pairing })) this.showControls(false);
    };
    const box = dialog(
      "Teacher's controls",
      make("p", {}, "They hold the list of students, the marks and your key. Keep them off the projector."),
      make("p", {}, make("a", { href: `?code=${code}&view=controls`, target: "_blank", onclick: () => box.close() }, "Open them in a new window")),
      make("p", {}, `Or on your phone: open ${this.address.replace(/join$/, "class")} and press “Control a class from here”.`),
      form("The code that your phone shows", "Connect", approve, { autocapitalize: "characters" }),
    );
  }
}
