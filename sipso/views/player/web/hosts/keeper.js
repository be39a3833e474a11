// Tells the page what the player has changed, and outlasts a lost session. browser.py listens.
// A move of kc or an edit of links only rewrites the address: the page hears of it when it needs to know.

/** @import { Edits } from "../asking/director.js" */
/**
 * @typedef {{name: string, words: object | null, steps: object, upload: object | null}} Memo
 * @typedef {{iteration: number, playing: boolean}} Playhead
 * @typedef {{memo: Memo, edits: Edits, href: string, left: number, playhead?: Playhead}} Saved
 */

const REST = 250; // ms after the last change, before the address follows
const AWAY = 5000; // ms; a page that opens again sooner was reloaded on purpose
const LONGEST_HOLD = 4000; // ms that a click waits for the page to catch up
const QUIET = ["kc", "network", "particles"]; // the words that need only the address
const STORE = "sipso";
const CONTROLS = "a, button, input, summary, [role=combobox]"; // the player's own are hidden in its shadow
const OUTDATED = "[data-testid=stAlert], [data-testid=stExpander] details[open]";
const PAGE_LINK = "[data-testid=stPageLink-NavLink]";
const DEPENDENT = `${PAGE_LINK}, [data-testid=stDownloadButton] button`;

/** @param {string} name */
const appState = (name) => document.querySelector("[data-testid=stApp]")?.getAttribute(`data-test-${name}-state`);
const connected = () => appState("connection") === "CONNECTED";
/** @param {number} ms */
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

/** @returns {Saved | null} */
function load() {
  try {
    return JSON.parse(sessionStorage.getItem(STORE) ?? "null");
  } catch {
    return null; // storage may be forbidden
  }
}

/** @param {URLSearchParams} words */
function pushAddress(words) {
  // Streamlit keeps these words from the page.
  const embedding = location.search.slice(1).split("&").filter((word) => /^embed(_options)?=/i.test(word));
  const search = [...embedding, String(words)].filter(Boolean).join("&");
  if (search === location.search.slice(1)) return;
  history.pushState({}, "", search ? `?${search}` : location.pathname);
  // As Streamlit tells a page that frames it, which may show our words in its own address.
  parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: `?${search}` }, "*");
}

/** Streamlit follows a link to the same page, like "Next lesson", and leaves the old address. @param {MouseEvent} event */
function followLink({ target, defaultPrevented }) {
  const link = defaultPrevented && target instanceof Element && target.closest(PAGE_LINK);
  if (link instanceof HTMLAnchorElement && link.pathname === location.pathname) pushAddress(new URLSearchParams(link.search));
}

export class Keeper {
  /** @type {Edits} all that the page has not yet confirmed */
  edits = {};
  /** @type {Memo | null} */
  memo = null;
  /** @type {Playhead | undefined} where a returning student's run stood */
  playhead;
  /** @type {((message: object) => void) | null} */
  trigger = null;
  /** @type {() => Playhead | undefined} */
  readPlayhead = () => undefined;
  onBack = () => {};
  mark = ""; // of the last message, until it is confirmed
  lastMark = "";
  query = ""; // the page's address, as an edit would leave it
  unsent = false;
  resting = 0;
  probed = 0;
  leaving = false;

  /** @param {URL} probe An address that answers whenever the server does. */
  constructor(probe) {
    const saved = load();
    if (saved) {
      const returning = saved.href === location.href && Date.now() - saved.left > AWAY;
      const worth = returning || saved.memo.upload || Object.keys(saved.memo.steps).length;
      if (worth) this.memo = returning ? saved.memo : { ...saved.memo, words: null };
      if (returning) [this.edits, this.playhead, this.unsent] = [saved.edits, saved.playhead, true];
    }
    addEventListener("popstate", () => {
      [this.edits, this.unsent] = [{}, false];
      this.onBack();
    });
    for (const type of ["pointerover", "pointerdown", "focusin"]) {
      const near = (/** @type {Event} */ { target }) => target instanceof Element && target.closest(CONTROLS);
      addEventListener(type, (event) => this.unsent && near(event) && this.send(), { capture: true });
    }
    addEventListener("pagehide", () => this.save());
    document.addEventListener("visibilitychange", () => document.hidden && this.save());
    addEventListener("click", (event) => this.hold(event), { capture: true });
    addEventListener("click", followLink);
    this.watch(probe);
  }

  /** At each run of the page. @param {{memo: Memo, heard: string, cued: boolean, query: string}} data @param {(message: object) => void} trigger */
  attend({ memo, heard, cued, query }, trigger) {
    [this.trigger, this.query] = [trigger, query];
    const answered = this.mark && heard === this.mark;
    if (answered) this.mark = "";
    if (answered || !this.memo || this.memo.name === memo.name) this.memo = memo;
    else if (!this.mark) this.send({ memo: this.memo });
    if (!cued) this.settle(heard);
  }

  /** Edits go only with the cue that holds them, or the picture would flick back. @param {string} heard */
  settle(heard) {
    if (heard === this.lastMark && !this.unsent) this.edits = {};
  }

  /** @param {Edits} edits @param {boolean} atRest */
  change(edits, atRest) {
    Object.assign(this.edits, edits);
    this.unsent ||= Object.keys(edits).length > 0;
    clearTimeout(this.resting);
    if (["present", "function", "algorithm"].some((word) => word in edits)) this.send();
    else if (atRest) this.resting = setTimeout(() => this.unsent && this.rest(), REST);
  }

  rest() {
    const quiet = Object.keys(this.edits).every((word) => QUIET.includes(word));
    if (!quiet || document.querySelector(OUTDATED) || this.mark) return this.send();
    const words = new URLSearchParams(this.query);
    for (const [name, word] of Object.entries(this.edits)) {
      if (word === null) words.delete(name);
      else words.set(name, word);
    }
    pushAddress(words);
  }

  /** Each message repeats what is unconfirmed, so only the last need arrive. @param {object} [more] */
  send(more) {
    if (!connected()) return;
    this.unsent = false;
    this.lastMark = this.mark = Math.random().toString(36).slice(2);
    this.trigger?.({ mark: this.mark, edits: this.edits, ...more });
  }

  /** A link or a download was made from the old words, so a click on one waits. @param {MouseEvent} event */
  async hold(event) {
    const target = event.target instanceof Element && event.target.closest(DEPENDENT);
    const behind = () => this.unsent || this.mark;
    if (!(target instanceof HTMLElement) || !event.isTrusted || !behind()) return;
    event.preventDefault();
    event.stopPropagation();
    if (this.unsent) this.send();
    const end = Date.now() + LONGEST_HOLD;
    while ((behind() || appState("script") !== "notRunning") && Date.now() < end) await pause(30);
    target.click();
  }

  save(left = Date.now()) {
    const { memo, edits } = this;
    if (!memo || this.leaving) return;
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ memo, edits, href: location.href, left, playhead: this.readPlayhead() }));
    } catch {
      sessionStorage.removeItem(STORE); // too large: an older memo would be a wrong one
    }
  }

  /**
   * Streamlit does not run the page again when it reconnects, and a new session ignores the first
   * click. After a long gap it also waits up to a minute between tries; a reload is then quicker.
   * @param {URL} probe
   */
  async watch(probe) {
    let [cut, reachable] = [false, 0];
    for (; ; await pause(100)) {
      if (connected()) {
        if (cut) this.send({ memo: this.memo });
        [cut, reachable] = [false, 0];
        continue;
      }
      if (Date.now() - this.probed > 1000) this.probe(probe).then((up) => (reachable = up ? reachable || Date.now() : 0));
      cut = true;
      if (reachable && Date.now() - reachable > 3000) break;
    }
    this.save(0);
    this.leaving = true;
    location.reload();
  }

  /** @param {URL} address */
  async probe(address) {
    this.probed = Date.now();
    return fetch(address, { method: "HEAD", cache: "no-store" }).then((answer) => answer.ok, () => false);
  }
}
