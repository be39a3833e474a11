// The player on a Streamlit page, which mounts this three times: as the keeper, as the dock that
// holds the kc slider among the page's own controls, and as the player.
import { provideClipboard } from "./clipboard.js";
import { Director } from "../asking/director.js";
import { isDrawn } from "../network/draft.js";
import { paceFigures } from "./figures.js";
import { Keeper } from "./keeper.js";
import { el } from "../common/paint.js";
import { Server } from "../asking/source.js";

/** @import { Cue } from "../asking/director.js" */
/** @typedef {{parentElement: ShadowRoot, data: any, setTriggerValue: (name: string, value: object) => void}} Component */

const server = new Server(new URL("../../../", import.meta.url));
let sheet = "";
/** @type {Keeper} */
let keeper;
/** @type {ShadowRoot | null} */
let dock = null;
/** @type {{parent: ShadowRoot, director: Director, cue: Cue} | null} */
let stage = null;

/** The page's cue, with the edits that it has yet to hear of. */
function direct() {
  if (!stage) return;
  const { director, cue } = stage;
  const ask = { ...cue.ask };
  for (const name in cue.live) if (name in keeper.edits) ask[name] = keeper.edits[name] ?? undefined;
  const { network, particles, names } = keeper.edits;
  if (network && ask.network && cue.look?.links) {
    const drawn = isDrawn(network);
    Object.assign(ask, { network, particles: drawn ? undefined : particles, names: drawn ? JSON.parse(names ?? "[]") : undefined });
  }
  director.direct({ ...cue, ask });
  const { element } = director.threshold;
  element.classList.toggle("large", Boolean(cue.look?.presenting));
  if (dock && element.parentNode !== dock) dock.append(element);
}

/** @param {ShadowRoot} parent */
function newDirector(parent) {
  return new Director(parent, server, {
    change(edits, atRest) {
      keeper.change(edits, atRest, stage?.cue.live ?? {});
      direct();
    },
    share: (iteration) => keeper.send({ share: iteration, page: location.origin + location.pathname }),
  });
}

/** The address's `at`: where the run is paused. Null if it plays, and undefined until it is on screen. */
function pausedAt() {
  if (!stage) return undefined;
  const { director: { player }, cue: { look } } = stage;
  if (!player.scene || player.scene.act !== look?.act) return undefined;
  if (look?.veiled) return look.at ?? null;
  const ended = player.frame === player.last && !new URLSearchParams(location.search).has("at");
  return player.playing || ended ? null : player.scene.iterations[player.frame];
}

/** For loader.js, once all has arrived. Until then nothing has run, so it may fetch this again. @param {string} styles */
export function start(styles) {
  sheet = styles;
  keeper = new Keeper(new URL(import.meta.url), pausedAt, direct);
  paceFigures();
  provideClipboard();
  return mount;
}

/** Called for each new data or theme. It returns what cleans up. @param {Component} component */
function mount({ parentElement: parent, data, setTriggerValue }) {
  if (data.role === "keeper") return keeper.attend(data, (message) => setTriggerValue("message", message));
  if (!parent.querySelector("style.own")) parent.append(el("style", { class: "own" }, sheet));
  if (data.role === "dock") {
    dock = parent;
    if (stage && stage.director.threshold.element.parentNode !== dock) dock.append(stage.director.threshold.element);
    return undefined;
  }
  if (stage?.parent !== parent) stage?.director.close();
  const director = stage?.parent === parent ? stage.director : newDirector(parent);
  // Within an act the player leads, and the page's `at` only repeats an earlier pause.
  const old = stage?.director === director ? stage.cue.look : null;
  stage = { parent, director, cue: old && old.act === data.look.act ? { ...data, look: { ...data.look, at: old.at } } : data };
  keeper.settle(data.heard);
  direct();
  return () => {
    if (parent.isConnected) return; // Streamlit also cleans up after a call that a newer one has overtaken
    director.close();
    if (stage?.director === director) stage = null;
  };
}
