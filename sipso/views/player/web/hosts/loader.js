// Comes inside the page, with what it imports. It fetches the other scripts until they arrive.
import { keepFocus } from "./focus.js";
import { obstacle } from "../requests/obstacle.js";

/** @import { Component } from "./page.js" */
/** @typedef {(component: Component) => unknown} Mount */

const [FIRST_RETRY, LONGEST_RETRY] = [1000, 8000]; // ms
const PATIENCE = 600; // ms before a wait is explained
const NOTE_STYLE = "padding: 1em; border-radius: 7px; overflow-wrap: anywhere; background: #8882";

/** @param {URL} address */
async function fetchStyles(address) {
  const answer = await fetch(address);
  if (!answer.headers.get("content-type")?.startsWith("text/css")) throw new Error("no styles");
  return answer.text();
}

/** Why a script did not arrive. @param {URL} address */
async function diagnose(address) {
  const response = await fetch(address, { redirect: "manual", cache: "no-store" }).catch(() => null);
  const passing = !response || (response.ok && response.headers.get("content-type")?.includes("javascript"));
  return passing ? "Its scripts did not arrive whole. Check the connection." : obstacle(response, address);
}

/** @param {string} folder @param {HTMLElement} note @returns {Promise<Mount>} */
async function load(folder, note) {
  for (let tries = 0; ; tries++) {
    // Relative to the page, as a proxy may add a path. A browser remembers a module that failed, so each try has its own folder.
    const root = new URL(`${folder}${tries ? `-${tries}` : ""}/`, location.href);
    const script = new URL("hosts/page.js", root);
    const arrived = await Promise.all([import(script.href), fetchStyles(new URL("styles.css", root))]).catch(() => null);
    if (arrived) return arrived[0].start(arrived[1]);
    note.textContent = `The player cannot be loaded. ${await diagnose(script)} Trying again…`;
    // At random, or a whole class would come back at once.
    await new Promise((done) => setTimeout(done, Math.min(FIRST_RETRY * 1.5 ** tries, LONGEST_RETRY) * (0.5 + Math.random())));
  }
}

/** Every field of ours holds code or numbers, which a phone must not capitalise or correct. */
function stopCorrections() {
  const attributes = { autocapitalize: "off", autocorrect: "off", spellcheck: "false" };
  const mark = () => {
    for (const field of document.querySelectorAll(":is(textarea, input):not([autocapitalize])")) {
      for (const [name, value] of Object.entries(attributes)) field.setAttribute(name, value);
    }
  };
  mark();
  new MutationObserver(mark).observe(document.body, { childList: true, subtree: true });
}

/** @param {string} folder */
function begin(folder) {
  stopCorrections();
  keepFocus();
  const note = Object.assign(document.createElement("p"), { role: "status", textContent: "Loading the player…", hidden: true });
  note.style.cssText = NOTE_STYLE;
  setTimeout(() => (note.hidden = false), PATIENCE);
  return { note, loaded: load(folder, note) };
}

/** @type {ReturnType<typeof begin> | undefined} */
let begun;

/** Streamlit calls it at each run of the page, without waiting for the call before. @param {Component} component */
export default async function play(component) {
  const { parentElement: parent, data } = component;
  const { note, loaded } = (begun ??= begin(data.scripts));
  if (data.role === "player") parent.append(note);
  const mount = await loaded;
  note.remove();
  return parent.isConnected ? mount(component) : undefined; // else the user has left its page meanwhile
}
