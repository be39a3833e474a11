// Asking for one thing after another, where an older answer never replaces a newer one.
import { Refusal, spelled } from "./source.js";

/** @import { Ask, Part, Source } from "./source.js" */
/** @typedef {{key: string, ask: Ask, turn: number, stop: AbortController}} Wish */

const [FIRST_RETRY, LONGEST_RETRY] = [700, 5000]; // ms

export class Latest {
  /** @type {Wish[]} oldest first */
  flying = [];
  /** @type {Wish | null} */
  newest = null;
  turns = 0;

  /**
   * @param {Source} source
   * @param {Part} part
   * @param {(content: any, ask: Ask) => void} use
   * @param {object} [manner]
   * @param {boolean} [manner.steady] Let the oldest wish finish, so that something lands during a drag.
   * @param {number} [manner.delay] How long a wish must stand before it is sent, in ms.
   * @param {(text: string) => void} [manner.report] Hears why the newest wish has failed.
   */
  constructor(source, part, use, { steady = false, delay = 0, report = () => {} } = {}) {
    this.source = source;
    this.part = part;
    this.use = use;
    this.manner = { steady, delay, report };
  }

  /** @param {Ask | null} ask Null wants nothing. */
  want(ask) {
    const key = ask ? spelled(ask) : "";
    if (key === (this.newest?.key ?? "")) return;
    const same = this.flying.find((wish) => wish.key === key);
    const oldest = ask && this.manner.steady && this.flying[0];
    this.drop((wish) => wish !== same && wish !== oldest);
    this.newest = ask && (same ?? { key, ask, turn: 0, stop: new AbortController() });
    if (!this.newest) return;
    this.newest.turn = ++this.turns;
    const kept = this.source.kept(this.part, this.newest.ask);
    if (kept) this.land(this.newest, kept);
    else if (!same) this.fly(this.newest);
  }

  /** @param {(wish: Wish) => boolean} unwanted */
  drop(unwanted) {
    for (const wish of this.flying.filter(unwanted)) wish.stop.abort();
    this.flying = this.flying.filter((wish) => !wish.stop.signal.aborted);
  }

  /** @param {Wish} wish @param {any} content */
  land(wish, content) {
    this.drop((other) => other.turn <= wish.turn);
    this.use(content, wish.ask);
  }

  /** @param {Wish} wish */
  async fly(wish) {
    const { signal } = wish.stop;
    this.flying.push(wish);
    for (let tries = 0; ; tries++) {
      // At random, or a whole class would come back at once.
      const pause = tries ? Math.min(FIRST_RETRY * 1.5 ** (tries - 1), LONGEST_RETRY) * (0.5 + Math.random()) : this.manner.delay;
      if (pause) await new Promise((done) => setTimeout(done, pause));
      if (signal.aborted) return;
      const answer = this.source.kept(this.part, wish.ask)
        ?? await this.source.fetch(this.part, wish.ask, signal).catch((error) => error);
      if (signal.aborted) return;
      if (!(answer instanceof Error)) return this.land(wish, answer);
      const refused = answer instanceof Refusal;
      if (wish === this.newest) this.manner.report(refused ? answer.message : `${answer.message} Trying again…`);
      if (refused || wish !== this.newest) return this.drop((other) => other === wish);
    }
  }
}
