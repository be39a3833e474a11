// The teacher's buttons for a game.
import { button, dialog, make } from "./parts.js";

/** @import { Connection } from "./connection.js" */
/** @import { TeacherState } from "./state.js" */

const NETWORKS = ["scale-free", "complete", "ring", "small-world", "grid", "star", "random"];
const KCS = [["auto", "auto"], ["0", "0: all are hubs"], ...["2", "3", "4", "5", "6", "8", "12"].map((kc) => [kc, kc]), ["500", "no hubs"]];
const PACES = [...[10, 15, 20, 30, 45, 60].map((seconds) => [String(seconds), `${seconds} s a round`]), ["0", "By hand"]];
const FIRST = { id: 0, network: NETWORKS[0], kc: 4, seconds: 20 };

/** @param {string[][]} options @param {string | number} chosen @param {Record<string, any>} [more] */
const select = (options, chosen, more = {}) => make("select", more, ...options.map(([value, label]) => make("option", { value, selected: value === String(chosen) }, label)));

/** @param {Connection<TeacherState>} connection */
function chooseGame(connection) {
  const last = connection.state?.lastGame ?? FIRST;
  const [network, kc, pace] = [select(NETWORKS.map((name) => [name, name]), last.network), select(KCS, last.kc), select(PACES, last.seconds)];
  const start = () => {
    box.close();
    connection.act("play", { game: last.id + 1, network: network.value, kc: kc.value === "auto" ? "auto" : Number(kc.value), seconds: Number(pace.value) });
  };
  const back = () => {
    box.close();
    connection.act("show_game", { game: last.id, on: true });
  };
  const field = (/** @type {string} */ name, /** @type {HTMLElement} */ control, /** @type {string} */ help) => make("label", {}, name, control, make("small", {}, help));
  const box = dialog(
    "Be the swarm",
    make("p", {}, "Each student is a particle, and searches a hidden map for 12 rounds. The engine moves all the other particles."),
    field("Network", network, "Who hears whom."),
    field("Hub threshold kc", kc, "A player with more than kc links is a hub, and hears all neighbours."),
    field("Pace", pace, "The first round lasts twice as long."),
    button("Start the game", start, { class: "primary", autofocus: true }),
    last.id > 0 && !connection.state?.game && button("Show the last result", back),
  );
}

/** @param {Connection<TeacherState>} connection @param {TeacherState} state */
export function gameControls(connection, { game, lastGame, place }) {
  const show = (/** @type {boolean} */ on) => () => connection.act("show_game", { game: lastGame?.id, on });
  const play = button(game ? "New game" : place ? "Game" : "Play the game", () => chooseGame(connection));
  if (!game) return [lastGame?.over === false ? button("Back to the game", show(true)) : play];
  if (game.over) return [play, button("Leave the game", show(false))];
  // The second click of a double click would close the next round too.
  const next = (/** @type {MouseEvent} */ event) => event.detail < 2 && connection.act("close_round", { game: game.id, round: connection.state?.game?.round });
  const onchange = (/** @type {any} */ event) => connection.act("pace", { game: game.id, seconds: Number(event.target.value) });
  const end = () => confirm("End the game now? The engine plays the rounds that are left.") && connection.act("end_game", { game: game.id });
  return [
    make("button", { type: "button", class: "primary", onclick: next }, "Next round"),
    select(PACES, lastGame?.seconds ?? 0, { onchange, "aria-label": "Pace", "data-name": "pace" }),
    button("End the game", end), button("Leave the game", show(false)),
  ];
}
