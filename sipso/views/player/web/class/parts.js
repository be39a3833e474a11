// The elements that a class's pages share.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * Children that are strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, any>} [attributes] @param {...Child} children
 */
export function make(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) Object.assign(node, { [name]: value });
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return node;
}

/** @param {string} label @param {() => unknown} onclick @param {Record<string, any>} [more] */
export const button = (label, onclick, more = {}) => make("button", { type: "button", onclick, ...more }, label);

/** A lesson's Markdown, which the server has rendered with all HTML in it left as text. @param {"div" | "span"} tag @param {string} html */
export const rendered = (tag, html) => Object.assign(make(tag, { class: "text" }), { innerHTML: html });

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();
const FOCUSABLE = "button, input, select, a, summary";

/**
 * Fills an element afresh if what it shows has changed. The focus stays on the same control, or else moves to the first.
 * @param {HTMLElement} place @param {unknown} content @param {() => Child[]} build
 */
export function fill(place, content, build) {
  const key = JSON.stringify([content]);
  if (shown.get(place) === key) return;
  shown.set(place, key);
  const nameOf = (/** @type {Element} */ node) => node.getAttribute("data-name") ?? node.textContent;
  const [focused, { scrollTop }] = [place.contains(document.activeElement) && document.activeElement, place];
  place.replaceChildren(.../** @type {(Node | string)[]} */ (build().filter(Boolean)));
  place.scrollTop = scrollTop;
  const controls = focused ? [...place.querySelectorAll(FOCUSABLE)].filter((node) => !node.matches(":disabled")) : [];
  const next = controls.find((node) => focused && nameOf(node) === nameOf(focused)) ?? controls[0];
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/**
 * A labelled field with its button.
 * @param {string} label @param {string} action @param {(text: string) => unknown} use @param {Record<string, any>} [more] The field's attributes.
 */
export function form(label, action, use, more = {}) {
  const field = make("input", { autocomplete: "off", autocorrect: "off", spellcheck: "false", required: true, "data-name": label, ...more });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    use(field.value);
  };
  return make("form", { onsubmit }, make("label", {}, label, field), make("button", { class: "primary" }, action));
}

/** @param {string} title @param {...Child} children */
export function dialog(title, ...children) {
  /** @type {HTMLDialogElement} */
  const box = make("dialog", { "aria-label": title, onclose: () => box.remove() }, make("h2", {}, title), ...children, button("Close", () => box.close()));
  document.body.append(box);
  box.showModal();
  return box;
}

/** A line for what has just happened, which a screen reader announces. */
export class Message {
  element = make("p", { class: "message", role: "status" });

  /** @param {string} text @param {boolean} [failed] */
  say = (text, failed = false) => {
    if (this.element.textContent !== text) this.element.textContent = text;
    this.element.classList.toggle("failed", failed);
  };
}

export class Light {
  element = make("span", { class: "light", role: "status" });

  /** @param {boolean} connected */
  show = (connected) => {
    this.element.dataset.connected = String(connected);
    fill(this.element, connected, () => [connected ? "Connected" : "Not connected"]);
  };
}
