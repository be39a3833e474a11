// Talking to a class's server: requests that are repeated until they are answered, and the live state.

const PATIENCE = 10000; // ms for an answer, and between two signs of life on a stream
const FIRST_STATE = 3000; // ms, after which a proxy is taken to hold the stream back
const POLL = 1500; // ms

/** @param {number} ms At random, or a whole class would come back at once. */
const pause = (ms) => new Promise((done) => setTimeout(done, ms * (0.7 + 0.6 * Math.random())));

/** The server has answered no. */
export class Refusal extends Error {
  /** @param {string} cause @param {Response} response */
  constructor(cause, { status, headers }) {
    super(`${cause[0].toUpperCase()}${cause.slice(1)}${/[.?]$/.test(cause) ? "" : "."}`);
    this.status = status;
    this.wait = Number(headers.get("retry-after"));
  }
}

/** One try. @param {string} action @param {object} fields @param {AbortSignal} [signal] */
export async function post(action, fields, signal = AbortSignal.timeout(PATIENCE)) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`api/class/${action}`, { method: "POST", headers, body: JSON.stringify(fields), signal, redirect: "manual" });
  if (response.headers.has("sipso-failure")) throw new Refusal(await response.text(), response);
  if (!response.ok || response.headers.get("content-type")?.includes("html")) throw new Error("not our answer");
  return response;
}

/**
 * Tries until the server answers; doing an action twice does no harm. Null if it was given up.
 * @param {string} action @param {object} fields @param {(text: string) => void} say @param {() => boolean} [wanted]
 */
export async function insist(action, fields, say, wanted = () => true) {
  for (let tries = 0; wanted(); tries++) {
    try {
      return await (await post(action, fields)).json();
    } catch (error) {
      const wait = error instanceof Refusal ? error.wait : 0;
      if (error instanceof Refusal && !(wait && wait <= 5)) throw error;
      say(wait ? "The server is busy. Trying again…" : "Not sent yet: the server cannot be reached. Trying again…");
      await pause(1000 * (wait || Math.min(tries + 1, 4)));
    }
  }
  return null;
}

/**
 * Tries until it works, is refused or is not wanted. Null if it was given up.
 * @template T @param {(tries: number) => Promise<T>} attempt @param {() => boolean} wanted @param {() => void} failed
 */
export async function repeat(attempt, wanted, failed) {
  for (let tries = 0; wanted(); tries++) {
    try {
      const answer = await attempt(tries);
      return wanted() ? answer : null;
    } catch (error) {
      if (!wanted()) break;
      if (error instanceof Refusal && !error.wait) throw error;
      failed();
      await new Promise((done) => setTimeout(done, Math.min(300 * 2 ** tries, 3000)));
    }
  }
  return null;
}

/** @template {{role: string}} State */
export class Connection {
  /** @type {State | null} */
  state = null;
  time = 0; // of that state, by the server's clock
  ahead = 0; // seconds by which that clock is ahead of this one
  streaming = false;
  ended = false;
  stop = new AbortController();
  /** @type {Record<string, number>} */
  turns = {};
  /** @type {Record<string, Promise<unknown>>} */
  sending = {};

  /**
   * @param {{key: string, controls?: boolean}} identity
   * @param {object} page
   * @param {(state: State) => void} page.show
   * @param {(connected: boolean) => void} page.connected
   * @param {(text: string, failed?: boolean) => void} page.say
   * @param {(cause: string) => void} page.gone The key is not known any more.
   */
  constructor(identity, page) {
    this.identity = identity;
    this.page = page;
    // A browser has six connections for all its tabs, and a phone drops a stream in silence.
    document.addEventListener("visibilitychange", () => this.stop.abort());
    for (const type of ["online", "offline"]) addEventListener(type, () => this.stop.abort());
    this.listen();
    this.poll();
  }

  /** @param {State & {time: number}} state */
  receive(state) {
    if (this.ended) return;
    this.page.connected(true);
    if (state.time < this.time && this.time - state.time < 60) return; // overtaken, unless the clock was set back
    [this.state, this.time, this.ahead] = [state, state.time, state.time - Date.now() / 1000];
    this.page.show(state);
  }

  /** The server's time. */
  get now() {
    return Date.now() / 1000 + this.ahead;
  }

  /**
   * Sends an action after those of its name. One that has not gone out gives way to a newer one.
   * @param {string} action @param {object} [fields] @param {string} [name] @returns {Promise<boolean>} Whether it is saved.
   */
  async act(action, fields = {}, name = action) {
    const turn = (this.turns[name] = (this.turns[name] ?? 0) + 1);
    const send = () => insist(action, { ...this.identity, ...fields }, this.page.say, () => turn === this.turns[name]);
    const sent = Promise.allSettled([this.sending[name]]).then(send);
    this.sending[name] = sent;
    try {
      const state = await sent;
      if (state) this.page.say("");
      if (state?.role) this.receive(state);
      return Boolean(state);
    } catch (error) {
      this.page.say(/** @type {Error} */ (error).message, true);
      return false;
    }
  }

  async listen() {
    for (let failures = 0; !this.ended;) {
      this.stop = new AbortController();
      const worked = document.hidden || await this.stream();
      failures = worked ? 0 : failures + 1;
      this.streaming = false;
      await pause(Math.min(200 * 4 ** failures, 20000));
    }
  }

  /** Says, once it has ended, whether it had brought a state. */
  async stream() {
    const { stop } = this;
    let [text, timer] = ["", setTimeout(() => stop.abort(), FIRST_STATE)];
    try {
      const response = await post("events", this.identity, stop.signal);
      const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const lines = (text + part.value).split("\n");
        text = lines.pop() ?? "";
        for (const line of lines.filter((one) => one.startsWith("data:"))) {
          this.streaming = true;
          this.receive(JSON.parse(line.slice(5)));
        }
        if (!this.streaming) continue;
        clearTimeout(timer);
        timer = setTimeout(() => stop.abort(), PATIENCE);
      }
    } catch {
      // Polling finds out why.
    }
    clearTimeout(timer);
    return this.streaming;
  }

  /** Asks for the state whenever no stream brings it. */
  async poll() {
    while (!this.ended) {
      await pause(this.streaming ? 400 : POLL);
      if (this.streaming || document.hidden) continue;
      try {
        this.receive(await (await post("state", this.identity, AbortSignal.timeout(5000))).json());
      } catch (error) {
        if (this.streaming || this.ended) continue;
        this.page.connected(false);
        if (error instanceof Refusal && error.status === 404) this.page.gone(error.message);
        else if (error instanceof Refusal) this.page.say(error.message, true);
      }
    }
  }

  close() {
    this.ended = true;
    this.stop.abort();
  }
}
