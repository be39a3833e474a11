// Words that open their line of the glossary, in place.
import { ENTRIES } from "./entries.js";
import { clamp } from "../common/data.js";
import { el, subscripted } from "../common/paint.js";

/** @typedef {Record<string, string>} Terms Words as they stand in a text, each with its word in the glossary. */

const GAP = 8; // pixels from the word, and from the screen's edge
const HEADS = new Map(Object.keys(ENTRIES).flatMap((head) => head.toLowerCase().split(", ").map((word) => [word, head])));

/** @type {{term: HTMLElement, note: HTMLElement, listening: AbortController} | null} */
let open = null;

function close() {
  if (!open) return;
  const { term, note, listening } = open;
  open = null;
  listening.abort();
  note.remove();
  term.ariaExpanded = "false";
}

/** @param {HTMLElement} term @param {string} head */
function toggle(term, head) {
  const again = open?.term === term;
  close();
  if (again) return;
  /** @type {HTMLElement} */
  const note = el("div", { class: "meaning", role: "tooltip", popover: "manual" }, el("strong", {}, ...subscripted(head)), ENTRIES[head]);
  term.closest(".player, .threshold")?.append(note);
  note.showPopover?.(); // over everything, in a browser that can
  open = { term, note, listening: new AbortController() };
  term.ariaExpanded = "true";
  const listen = { signal: open.listening.signal, capture: true };
  addEventListener("pointerdown", (event) => event.composedPath().some((node) => node === term || node === note) || close(), listen);
  addEventListener("keydown", (event) => ["Escape", "Tab"].includes(event.key) && close(), listen);
  follow(term, note);
}

/** Keeps a note beside its word, for as long as that is on screen. @param {HTMLElement} term @param {HTMLElement} note */
function follow(term, note) {
  if (open?.note !== note) return;
  const { left, top, bottom, width } = term.getBoundingClientRect();
  if (!width || bottom < 0 || top > innerHeight) return close();
  const above = top - note.offsetHeight - GAP;
  note.style.left = `${clamp(left - GAP, GAP, document.documentElement.clientWidth - note.offsetWidth - GAP)}px`;
  note.style.top = `${bottom + note.offsetHeight + GAP > innerHeight && above > 0 ? above : bottom}px`;
  requestAnimationFrame(() => follow(term, note));
}

/** No button element, as that could not break across lines. @param {string} text @param {string} head */
function termOf(text, head) {
  /** @type {HTMLElement} */
  const term = el("span", {
    class: "term", role: "button", tabindex: 0, "aria-expanded": "false", "aria-description": ENTRIES[head], "data-term": text,
    onclick: () => toggle(term, head),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      term.click();
    },
  }, ...subscripted(text));
  return term;
}

/**
 * Writes a text, in which the first mention of each term opens its line, if the glossary has one.
 * Terms that stay are left in place, so they keep the focus while numbers change around them.
 * @param {HTMLElement} node @param {string} text @param {Terms} terms
 */
export function setTerms(node, text, terms) {
  if (node.dataset.text === text) return node;
  node.dataset.text = text;
  const found = Object.entries(terms).flatMap(([word, entry]) => {
    const [at, head] = [text.indexOf(word), HEADS.get(entry.toLowerCase())];
    return at >= 0 && head ? [{ at, word, head }] : [];
  }).sort((a, b) => a.at - b.at).filter(({ at }, k, all) => !k || at >= all[k - 1].at + all[k - 1].word.length);
  const present = Array.from(node.children, (child) => child.getAttribute("data-term"));
  if (node.childNodes.length !== 2 * found.length + 1 || found.some(({ word }, k) => word !== present[k])) {
    node.replaceChildren("", ...found.flatMap(({ word, head }) => [termOf(word, head), ""]));
  }
  let from = 0;
  [...found, { at: text.length, word: "" }].forEach(({ at, word }, k) => {
    const [between, words] = [node.childNodes[2 * k], text.slice(from, at)];
    if (between.nodeValue !== words) between.nodeValue = words;
    from = at + word.length;
  });
  return node;
}

/** Marks the terms of a legend's key. @param {HTMLElement} key @param {Terms} terms */
export function withTerms(key, terms) {
  const label = /** @type {HTMLElement} */ (key.lastChild);
  setTerms(label, label.textContent ?? "", terms);
  return key;
}
