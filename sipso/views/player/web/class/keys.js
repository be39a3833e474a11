// The keys that this browser holds, by class. A key is all that makes it a seat or a teacher.

/** @import { Setup } from "./state.js" */

/** @param {Setup} setup */
export function newKey({ alphabet, keyLength }) {
  return Array.from(crypto.getRandomValues(new Uint32Array(keyLength)), (draw) => alphabet[draw % alphabet.length]).join("");
}

/** @param {string} text A code or a key, as typed. */
export const plain = (text) => text.replace(/[\s-]/g, "").toUpperCase();

/** @param {string} key */
export const spaced = (key) => key.replace(/(.{4})(?=.)/g, "$1-");

/** Where storage is blocked, the history's entry holds it, which a reload keeps too. */
export class Kept {
  /** @param {string} name @param {"localStorage" | "sessionStorage"} [storage] */
  constructor(name, storage = "localStorage") {
    this.name = `sipso-${name}`;
    this.storage = storage;
  }

  /** @returns {Record<string, any>} */
  get all() {
    try {
      return { ...history.state?.[this.name], ...JSON.parse(window[this.storage].getItem(this.name) ?? "{}") };
    } catch {
      return history.state?.[this.name] ?? {};
    }
  }

  /** @param {string} code @param {unknown} value Undefined forgets it. */
  set(code, value) {
    const all = { ...this.all, [code]: value };
    try {
      window[this.storage].setItem(this.name, JSON.stringify(all));
    } catch {
      history.replaceState({ ...history.state, [this.name]: JSON.parse(JSON.stringify(all)) }, "");
    }
  }
}
