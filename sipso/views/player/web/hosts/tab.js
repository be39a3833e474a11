// What a browser's tab keeps over a reload: the session's snapshot, the player's choices, and what the server has yet to hear.

/** @import { Choices, Edits } from "../requests/controller.js" */
/**
 * @typedef {{name: string}} Snapshot `Session.snapshot` in session.py.
 * @typedef {{label: string, text: string}} Typing
 * @typedef {{snapshot: Snapshot, edits: Edits, choices: Choices, href: string, typing?: Typing}} Saved
 */

const KEY = "sipso";

/** @template T @param {() => T} action Storage may be blocked or full, and then any use of it throws. */
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

/** @returns {Saved | null} */
export const loadTab = () => attempt(() => JSON.parse(sessionStorage.getItem(KEY) ?? "null")) ?? history.state?.[KEY] ?? null;

/** Without storage, the history's entry holds it, which a reload keeps too. @param {Saved} saved */
export function saveTab(saved) {
  if (attempt(() => sessionStorage.setItem(KEY, JSON.stringify(saved))) !== null) return;
  attempt(() => sessionStorage.removeItem(KEY)); // an older one would be a wrong one
  attempt(() => history.replaceState({ [KEY]: saved }, ""));
}

/** The text of the page's field that has the focus. @returns {Typing | undefined} */
export function typing() {
  const field = document.activeElement;
  const isField = field instanceof HTMLTextAreaElement || (field instanceof HTMLInputElement && field.matches("[type=text]:not([role=combobox]), [type=number]"));
  return isField ? { label: field.ariaLabel ?? "", text: field.value } : undefined;
}

/** Puts it back, still unapplied. @param {Typing} typed */
export function typeAgain({ label, text }) {
  const field = document.querySelector(`:is(textarea, input)[aria-label="${CSS.escape(label)}"]`);
  if (!(field instanceof HTMLTextAreaElement || field instanceof HTMLInputElement) || field.value === text) return;
  field.focus();
  // React watches the field's own setter, and would see no change.
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value")?.set?.call(field, text);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
