// Tells the page what the player has changed, and outlasts a lost session. browser.py listens.
// A move of kc or an edit of links only rewrites the address: the page hears of it when it needs to know.

import { loadTab, saveTab, typeAgain, typing } from "./tab.js";

/** @import { Edits, Live } from "../requests/controller.js" */
/** @import { Snapshot, Typing } from "./tab.js" */

const REST = 250; // ms after the last change, before the address follows
const LONGEST_HOLD = 4000; // ms that a click waits for the page to catch up
const CONTROLS = "a, button, input, summary, [role=combobox]"; // the player's own are hidden in its shadow
const OUTDATED = "[data-testid=stAlert], [data-testid=stExpander] details[open]";
const PAGE_LINK = "[data-testid=stPageLink-NavLink]";
const DEPENDENT = `${PAGE_LINK}, [data-testid=stDownloadButton] button`;

/** @param {string} name */
const appState = (name) => document.querySelector("[data-testid=stApp]")?.getAttribute(`data-test-${name}-state`);
const connected = () => appState("connection") === "CONNECTED";
/** @param {number} ms */
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

/** @param {string} query */
const atIn = (query) => new URLSearchParams(query).get("at");

/** @param {string} query @param {Edits} [edits] @param {"pushState" | "replaceState"} [step] */
function writeAddress(query, edits = {}, step = "pushState") {
  const params = new URLSearchParams(query);
  for (const [name, value] of Object.entries(edits)) {
    if (value === null) params.delete(name);
    else params.set(name, value);
  }
  // Streamlit keeps these parameters from the page.
  const embedding = [...new URLSearchParams(location.search)].filter(([name]) => /^embed(_options)?$/i.test(name) && !params.has(name));
  const search = String(new URLSearchParams([...embedding, ...params]));
  if (search === location.search.slice(1)) return;
  history[step](history.state, "", search ? `?${search}` : location.pathname);
  // As Streamlit tells a page that frames it, which may show our parameters in its own address.
  parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: `?${search}` }, "*");
}

/** Streamlit follows a link to the same page, like "Next lesson", and leaves the old address. @param {MouseEvent} event */
function followLink({ target, defaultPrevented }) {
  const link = defaultPrevented && target instanceof Element && target.closest(PAGE_LINK);
  if (link instanceof HTMLAnchorElement && link.pathname === location.pathname) writeAddress(link.search);
}

export class SessionSync {
  /** @type {Edits} all that the page has not yet confirmed */
  edits = {};
  /** @type {Snapshot | null} */
  snapshot = null;
  /** @type {Typing | undefined} what stood unapplied in a field before a reload */
  typing;
  /** @type {((message: object) => void) | null} */
  trigger = null;
  messageId = ""; // of the last message, until it is confirmed
  lastMessageId = "";
  query = ""; // the page's address, as an edit would leave it
  hasPlayer = false; // the page has a player
  unread = false; // what the user typed has a mistake, so the address names another run
  unsent = false;
  typed = false; // into a field, which sends its text only as it is left
  resting = 0;
  probed = 0;
  movedAt = -Infinity; // by Back or Forward, until the player has the new address's config
  leftQuery = "";

  /**
   * @param {URL} probe An address that answers whenever the server does.
   * @param {() => number | null | undefined} pausedAt
   * @param {() => void} onBack
   */
  constructor(probe, pausedAt, onBack) {
    this.pausedAt = pausedAt;
    const saved = loadTab();
    this.snapshot = saved?.snapshot ?? null;
    this.choices = saved?.choices ?? {};
    if (saved?.href === location.href) [this.edits, this.typing] = [saved.edits, saved.typing];
    addEventListener("popstate", () => {
      [this.edits, this.unsent, this.movedAt, this.leftQuery] = [{}, false, Date.now(), this.query];
      onBack();
    });
    addEventListener("input", () => (this.typed ||= Boolean(typing())));
    for (const type of ["pointerover", "pointerdown", "focusin"]) {
      const near = (/** @type {Event} */ { target }) => target instanceof Element && target.closest(CONTROLS);
      addEventListener(type, (event) => this.unsent && near(event) && this.send(), { capture: true });
    }
    for (const type of ["beforeunload", "pagehide"]) addEventListener(type, () => this.save());
    document.addEventListener("visibilitychange", () => document.hidden && this.save());
    addEventListener("click", (event) => this.hold(event), { capture: true });
    addEventListener("click", followLink);
    this.watch(probe);
  }

  /** The address's `at`, as it should be. */
  get at() {
    const outdated = Date.now() - this.movedAt < LONGEST_HOLD; // the pause on screen is another address's
    const at = !this.trigger || outdated ? undefined : this.hasPlayer ? this.pausedAt() : null;
    return at === undefined ? atIn(location.search) : at === null ? null : String(at);
  }

  /**
   * At each run of the page.
   * @param {{snapshot: Snapshot, confirmed: string, hasPlayer: boolean, asking: boolean, unread: boolean, query: string}} data
   * @param {(message: object) => void} trigger
   */
  update({ snapshot, confirmed, hasPlayer, asking, unread, query }, trigger) {
    [this.trigger, this.query, this.hasPlayer, this.unread] = [trigger, query, hasPlayer, unread];
    const answered = this.messageId && confirmed === this.messageId;
    if (answered) this.messageId = "";
    const known = answered || !this.snapshot || this.snapshot.name === snapshot.name;
    if (known) this.snapshot = snapshot;
    if (!this.messageId && (asking || !known)) this.sendSnapshot();
    if (!hasPlayer) this.clearConfirmed(confirmed);
    this.save();
  }

  /** Clear the edits once the page's config holds them. Any sooner, and the picture flicks back. @param {string} confirmed */
  clearConfirmed(confirmed) {
    if (this.query !== this.leftQuery) this.movedAt = -Infinity;
    if (confirmed === this.lastMessageId && !this.unsent) this.edits = {};
  }

  /** @param {Edits} edits @param {boolean} atRest @param {Live} live */
  change(edits, atRest, live) {
    Object.assign(this.edits, edits);
    this.unsent ||= Object.keys(edits).length > 0;
    clearTimeout(this.resting);
    if (Object.keys(edits).some((value) => !live[value])) this.send();
    else if (atRest) this.resting = setTimeout(() => this.unsent && this.rest(live), REST);
  }

  /** @param {Live} live */
  rest(live) {
    const quiet = Object.keys(this.edits).every((value) => live[value]?.quiet);
    if (!quiet || document.querySelector(OUTDATED) || this.messageId) this.send();
    else writeAddress(this.query, { ...this.edits, at: this.at });
  }

  /** A pause is no step for the Back button. */
  notePause() {
    const { at } = this;
    if (at !== atIn(location.search)) writeAddress(location.search, { at }, "replaceState");
  }

  /** While the page is at rest. */
  catchUp() {
    this.notePause();
    if (!this.typing || !this.lastMessageId || this.messageId) return;
    typeAgain(this.typing);
    this.typing = undefined;
  }

  sendSnapshot() {
    this.send({ snapshot: this.snapshot, address: Object.fromEntries(new URLSearchParams(location.search)) });
  }

  /** Each message repeats what is unconfirmed, so only the last need arrive. @param {object} [more] */
  send(more) {
    if (!connected()) return;
    this.notePause();
    this.unsent = false;
    this.lastMessageId = this.messageId = Math.random().toString(36).slice(2);
    this.trigger?.({ messageId: this.messageId, edits: this.edits, at: this.at, ...more });
  }

  /** A link or a download was made from the old parameters, so a click on one waits. @param {MouseEvent} event */
  async hold(event) {
    const target = event.target instanceof Element && event.target.closest(DEPENDENT);
    if (!(target instanceof HTMLElement) || !event.isTrusted) return;
    const link = target.matches(PAGE_LINK);
    const news = this.unsent || this.typed || (link && this.at !== atIn(this.query));
    if (!news && !this.messageId) return;
    event.preventDefault();
    event.stopPropagation();
    if (this.typed) {
      this.typed = false;
      target.focus(); // Safari leaves the focus in the field
      await pause(50);
    }
    if (news) this.send();
    await this.answered(!link);
    target.click();
  }

  /** Waits for the page to confirm, and says whether it has. @param {boolean} whole Also for its script to end. */
  async answered(whole) {
    const behind = () => this.unsent || this.messageId || (whole && appState("script") !== "notRunning");
    const end = Date.now() + LONGEST_HOLD;
    do await pause(30);
    while (behind() && Date.now() < end);
    return !behind();
  }

  /** The run on screen, with the user's last edit. A class's page, which frames this one, asks for it. */
  async shown() {
    if (this.typed && document.activeElement instanceof HTMLElement) document.activeElement.blur();
    if (this.typed || this.unsent) this.send();
    this.typed = false;
    const current = connected() && await this.answered(true);
    return { current, unread: this.unread, address: `${location.pathname}?${this.query}` };
  }

  save() {
    const { snapshot, edits, choices } = this;
    if (!snapshot) return;
    this.notePause();
    saveTab({ snapshot, edits, choices, href: location.href, typing: (this.typed && typing()) || undefined });
  }

  /**
   * Streamlit does not run the page again when it reconnects, and a new session ignores the first
   * click. After a long gap it also waits up to a minute between tries; a reload is then quicker.
   * @param {URL} probe
   */
  async watch(probe) {
    let [cut, reachable] = [false, 0];
    for (let tick = 0; ; tick++, await pause(100)) {
      if (tick % 4 === 0 && appState("script") === "notRunning") this.catchUp(); // Safari allows three new addresses a second
      if (connected()) {
        if (cut) this.sendSnapshot();
        [cut, reachable] = [false, 0];
        continue;
      }
      if (Date.now() - this.probed > 1000) this.probe(probe).then((up) => (reachable = up ? reachable || Date.now() : 0));
      cut = true;
      if (reachable && Date.now() - reachable > 3000) break;
    }
    location.reload();
  }

  /** @param {URL} address */
  async probe(address) {
    this.probed = Date.now();
    return fetch(address, { method: "HEAD", cache: "no-store" }).then((answer) => answer.ok, () => false);
  }
}
