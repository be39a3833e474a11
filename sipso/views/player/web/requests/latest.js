// Asking for one thing after another, where an older answer never replaces a newer one.
import { Refusal, requestKey } from "./source.js";

/** @import { PartRequest, Part, Source } from "./source.js" */
/** @typedef {{key: string, request: PartRequest, turn: number, stop: AbortController}} Pending */

const [FIRST_RETRY, LONGEST_RETRY] = [700, 5000]; // ms

export class LatestRequest {
  /** @type {Pending[]} oldest first */
  inFlight = [];
  /** @type {Pending | null} */
  newest = null;
  turns = 0;

  /**
   * @param {Source} source
   * @param {Part} part
   * @param {(content: any, request: PartRequest) => void} use
   * @param {object} [options]
   * @param {boolean} [options.steady] Let the oldest request finish, so that something lands during a drag.
   * @param {number} [options.delay] How long a request must stand before it is sent, in ms.
   * @param {(text: string) => void} [options.report] Hears why the newest request has failed.
   */
  constructor(source, part, use, { steady = false, delay = 0, report = () => {} } = {}) {
    this.source = source;
    this.part = part;
    this.use = use;
    this.options = { steady, delay, report };
  }

  /** @param {PartRequest | null} request Null wants nothing. */
  want(request) {
    const key = request ? requestKey(request) : "";
    if (key === (this.newest?.key ?? "")) return;
    const same = this.inFlight.find((pending) => pending.key === key);
    const oldest = request && this.options.steady && this.inFlight[0];
    this.drop((pending) => pending !== same && pending !== oldest);
    this.newest = request && (same ?? { key, request, turn: 0, stop: new AbortController() });
    if (!this.newest) return;
    this.newest.turn = ++this.turns;
    const kept = this.source.kept(this.part, this.newest.request);
    if (kept) this.deliver(this.newest, kept);
    else if (!same) this.send(this.newest);
  }

  /** @param {(pending: Pending) => boolean} unwanted */
  drop(unwanted) {
    for (const pending of this.inFlight.filter(unwanted)) pending.stop.abort();
    this.inFlight = this.inFlight.filter((pending) => !pending.stop.signal.aborted);
  }

  /** @param {Pending} pending @param {any} content */
  deliver(pending, content) {
    this.drop((other) => other.turn <= pending.turn);
    this.use(content, pending.request);
  }

  /** @param {Pending} pending */
  async send(pending) {
    const { signal } = pending.stop;
    this.inFlight.push(pending);
    for (let tries = 0; ; tries++) {
      // At random, or a whole class would come back at once.
      const pause = tries ? Math.min(FIRST_RETRY * 1.5 ** (tries - 1), LONGEST_RETRY) * (0.5 + Math.random()) : this.options.delay;
      if (pause) await new Promise((done) => setTimeout(done, pause));
      if (signal.aborted) return;
      const answer = this.source.kept(this.part, pending.request)
        ?? await this.source.fetch(this.part, pending.request, signal).catch((error) => error);
      if (signal.aborted) return;
      if (!(answer instanceof Error)) return this.deliver(pending, answer);
      const refused = answer instanceof Refusal;
      if (pending === this.newest) this.options.report(refused ? answer.message : `${answer.message} Trying again…`);
      if (refused || pending !== this.newest) return this.drop((other) => other === pending);
    }
  }
}
