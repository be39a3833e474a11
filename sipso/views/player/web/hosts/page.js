// The player on a Streamlit page, which mounts this three times: for `SessionSync`, as the dock that
// holds the kc slider among the page's own controls, and as the player.
import { provideClipboard } from "./clipboard.js";
import { Controller } from "../requests/controller.js";
import { isDrawn } from "../network/draft.js";
import { paceFigures } from "./figures.js";
import { SessionSync } from "./sync.js";
import { el } from "../common/paint.js";
import { Server } from "../requests/source.js";

/** @import { PlayerConfig } from "../requests/controller.js" */
/** @typedef {{parentElement: ShadowRoot, data: any, setTriggerValue: (name: string, value: object) => void}} Component */

const server = new Server(new URL("../../../", import.meta.url));
let sheet = "";
/** @type {SessionSync} */
let sync;
/** @type {ShadowRoot | null} */
let dock = null;
/** @type {{parent: ShadowRoot, controller: Controller, config: PlayerConfig} | null} */
let mounted = null;

/** The page's config, with the edits that it has yet to hear of. */
function configure() {
  if (!mounted) return;
  const { controller, config } = mounted;
  const request = { ...config.request };
  for (const name in config.live) if (name in sync.edits) request[name] = sync.edits[name] ?? undefined;
  const { network, particles, names, attachments = request.attachments } = sync.edits;
  if (network && request.network && config.look?.links) {
    const drawn = isDrawn(network);
    Object.assign(request, { network, attachments, particles: drawn ? undefined : particles, names: drawn ? JSON.parse(names ?? "[]") : undefined });
  }
  controller.configure({ ...config, request });
  const { element } = controller.threshold;
  element.classList.toggle("large", Boolean(config.look?.presenting));
  if (dock && element.parentNode !== dock) dock.append(element);
}

/** @param {ShadowRoot} parent */
function newController(parent) {
  return new Controller(parent, server, {
    change(edits, atRest) {
      sync.change(edits, atRest, mounted?.config.live ?? {});
      configure();
    },
    share: (iteration) => sync.send({ share: iteration, page: location.origin + location.pathname }),
    choices: sync.choices,
  });
}

/** The address's `at`: where the run is paused. Null if it plays, and undefined until it is on screen. */
function pausedAt() {
  if (!mounted) return undefined;
  const { controller: { player }, config: { look } } = mounted;
  if (!player.scene || player.scene.playbackKey !== look?.playbackKey) return undefined;
  if (look?.awaitingPrediction) return look.at ?? null;
  const ended = player.frame === player.last && !new URLSearchParams(location.search).has("at");
  return player.playing || ended ? null : player.scene.iterations[player.frame];
}

/** For loader.js, once all has arrived. Until then nothing has run, so it may fetch this again. @param {string} styles */
export function start(styles) {
  sheet = styles;
  sync = new SessionSync(new URL(import.meta.url), pausedAt, configure);
  Object.assign(window, { sipsoShown: () => sync.shown() }); // for class/frame.js
  paceFigures();
  provideClipboard();
  return mount;
}

/** Called for each new data or theme. It returns what cleans up. @param {Component} component */
function mount({ parentElement: parent, data, setTriggerValue }) {
  if (data.role === "sync") return sync.update(data, (message) => setTriggerValue("message", message));
  if (!parent.querySelector("style.own")) parent.append(el("style", { class: "own" }, sheet));
  if (data.role === "dock") {
    dock = parent;
    if (mounted && mounted.controller.threshold.element.parentNode !== dock) dock.append(mounted.controller.threshold.element);
    return undefined;
  }
  if (mounted?.parent !== parent) mounted?.controller.close();
  const controller = mounted?.parent === parent ? mounted.controller : newController(parent);
  // Under one `playbackKey` the player leads, and the page's `at` only repeats an earlier pause.
  const old = mounted?.controller === controller ? mounted.config.look : null;
  mounted = { parent, controller, config: old && old.playbackKey === data.look.playbackKey ? { ...data, look: { ...data.look, at: old.at } } : data };
  sync.clearConfirmed(data.confirmed);
  configure();
  return () => {
    if (parent.isConnected) return; // Streamlit also cleans up after a call that a newer one has overtaken
    controller.close();
    if (mounted?.controller === controller) mounted = null;
  };
}
