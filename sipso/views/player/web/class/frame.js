// The dashboard inside a class's page. It is loaded only when it is first shown.
import { make } from "./parts.js";

/** @import { Place } from "./state.js" */
/** @typedef {{current: boolean, unread: boolean, address: string}} Shown `SessionSync.shown` in sync.js. */

/** @param {string} address @param {Record<string, string | number | null>} edits Null removes a parameter. */
export function edited(address, edits) {
  const url = new URL(address, location.href);
  for (const [name, value] of Object.entries(edits)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, String(value));
  }
  return url.pathname + url.search;
}

/** @param {string} address */
export const lessonIn = (address) => new URL(address, location.href).searchParams.get("lesson") ?? "";

/** Whether an address shows the teacher's page and lesson, perhaps with other settings. @param {string} address @param {Place} place */
export function isAt(address, place) {
  const [own, wanted] = [address, place.address].map((one) => new URL(one, location.href).pathname.replace(/\/$/, ""));
  return Boolean(address) && own === wanted && lessonIn(address) === place.lesson;
}

export class Frame {
  element = make("iframe", { title: "SIPSO Lab", allow: "fullscreen; clipboard-write" });
  wanted = "";

  /** @returns {(Window & {sipsoShown?: () => Promise<Shown>}) | null} Null until its scripts run, or if it shows an error. */
  get page() {
    try {
      const page = /** @type {any} */ (this.element.contentWindow);
      return page?.sipsoShown ? page : null;
    } catch {
      return null;
    }
  }

  get address() {
    const { page } = this;
    return page ? page.location.pathname + page.location.search : this.wanted;
  }

  /** @param {string} address */
  open(address) {
    const [target, { page }] = [edited(address, { embed: "true" }), this];
    if (target === this.address) return;
    this.wanted = target;
    if (!page) return this.load();
    // As the Back button does, which spares loading the page again.
    page.history.replaceState(page.history.state, "", target);
    page.dispatchEvent(new PopStateEvent("popstate"));
  }

  load() {
    this.element.contentWindow?.location.replace(new URL(this.wanted, location.href));
  }

  /** After a lost connection, as a page that never arrived does not try again by itself. */
  mend() {
    let loading = false;
    try {
      loading = Boolean(this.element.contentDocument?.querySelector("#root"));
    } catch {
      // The browser's error page is another origin's.
    }
    if (this.wanted && !loading) this.load();
  }
}
