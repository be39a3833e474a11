// Tells whether the line is slow, from the page's own downloads. Safari has no navigator.connection.

/** @typedef {{transferSize: number, responseStart: number, responseEnd: number}} Download */

const SLOW = 625; // bytes a ms, which is 5 Mbit/s: a scene then takes about a second
const [FEWEST, RECENT] = [100e3, 1e6]; // bytes: less tells nothing, and more is old news

/** Bytes a ms while any of them was arriving, so the server's thinking does not count. @param {Download[]} downloads */
export function speed(downloads) {
  let [bytes, time, end] = [0, 0, 0];
  for (const { transferSize, responseStart, responseEnd } of [...downloads].sort((a, b) => a.responseStart - b.responseStart)) {
    bytes += transferSize;
    time += Math.max(0, responseEnd - Math.max(responseStart, end));
    end = Math.max(end, responseEnd);
  }
  return bytes < FEWEST ? Infinity : bytes / time;
}

export class Line {
  /** @type {Download[]} oldest first */
  downloads = [];

  constructor() {
    this.note(performance.getEntriesByType("resource"));
    new PerformanceObserver((list) => this.note(list.getEntries())).observe({ type: "resource" });
  }

  /** @param {PerformanceEntry[]} entries */
  note(entries) {
    const all = [...this.downloads, .../** @type {PerformanceResourceTiming[]} */ (entries)];
    const arrived = all.filter((one) => one.transferSize > 0).sort((a, b) => a.responseEnd - b.responseEnd);
    let [first, bytes] = [arrived.length, 0];
    while (first && bytes < RECENT) bytes += arrived[--first].transferSize;
    this.downloads = arrived.slice(first);
  }

  /** Or the user has asked the browser to save data. */
  get slow() {
    return Boolean(/** @type {any} */ (navigator).connection?.saveData) || speed(this.downloads) < SLOW;
  }
}
