// Runs in a test's page before all else, and tells `settle` whether a press is still being answered.
(() => {
  const [RERUN, STARTED, FINISHED, CUT_SHORT] = [11, 4, 6, 2]; // in Streamlit's BackMsg and ForwardMsg
  const { setTimeout: later, clearTimeout: cancel, WebSocket: Socket } = window;
  const { send } = Socket.prototype;
  const timers = new Set();
  let [asked, unstarted, running, merging] = [0, 0, false, 0];

  /** The outer fields of a protocol buffer, by number. A nested one gives its length. */
  function fields(data) {
    const [bytes, found] = [new Uint8Array(data), {}];
    let at = 0;
    const number = () => (bytes[at] & 127) + (bytes[at++] > 127 ? 128 * number() : 0);
    while (at < bytes.length) {
      const [tag, value] = [number(), number()];
      found[tag >> 3] = value;
      if ((tag & 7) === 2) at += value;
    }
    return found;
  }

  function hear({ data }) {
    const message = fields(data);
    if (STARTED in message) {
      [unstarted, running] = [Math.max(0, unstarted - 1), true];
      cancel(merging);
    } else if (FINISHED in message && message[FINISHED] !== CUT_SHORT) {
      running = false;
      // The server may answer two requests with one run, and does not say so.
      if (unstarted) merging = later(() => (unstarted = 0), 1000);
    }
  }

  const forget = () => ([unstarted, running] = [0, false]);
  Socket.prototype.send = function (data) {
    if (this.url.includes("/_stcore/stream") && RERUN in fields(data)) {
      this.addEventListener("message", hear);
      this.addEventListener("close", forget);
      cancel(merging);
      [asked, unstarted] = [asked + 1, unstarted + 1];
    }
    send.call(this, data);
  };

  // A press may reach the server only after a timer, such as the rest in sync.js.
  let presses = [];
  const underWay = (event) => event.eventPhase !== Event.NONE;
  for (const type of ["pointerup", "click", "keydown", "keyup", "input", "change"]) {
    addEventListener(type, (event) => (presses = [...presses.filter(underWay), event]), true);
  }
  window.setTimeout = (action, ms = 0, ...more) => {
    if (ms > (presses.some(underWay) ? 300 : 50)) return later(action, ms, ...more);
    const timer = later(() => (timers.delete(timer), action(...more)), ms);
    timers.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => (timers.delete(timer), cancel(timer));

  const { setInterval: repeat, clearInterval: stop } = window;
  const repeated = new Map();
  window.setInterval = (action, ms, ...more) => {
    const timer = repeat(action, ms, ...more);
    if (ms <= 500) repeated.set(timer, action);
    return timer;
  };
  window.clearInterval = (timer) => (repeated.delete(timer), stop(timer));

  window.watched = {
    /** Does now what the page would do by itself within half a second. */
    tick() { for (const action of repeated.values()) action(); },
    get asked() { return asked; },
    get busy() { return running || unstarted > 0 || timers.size > 0; },
  };
})();
