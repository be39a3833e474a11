// A network that is being edited: its links, where it started, and the way back.

/** @import { Edits } from "../requests/controller.js" */
/** @import { PartRequest } from "../requests/source.js" */

/** A network's links as `Network.to_text` spells them: "3:0-1.1-2". */
export class Links {
  /** @param {string} text */
  constructor(text) {
    const [size, listed] = text.split(":");
    this.text = text;
    this.size = Number(size);
    /** @type {Map<string, number[]>} */
    this.pairs = new Map(listed.split(".").filter(Boolean).map((link) => [link, link.split("-").map(Number)]));
    /** @type {number[][]} */
    this.neighbours = Array.from({ length: this.size }, () => []);
    for (const [a, b] of this.pairs.values()) {
      this.neighbours[a].push(b);
      this.neighbours[b].push(a);
    }
    this.degrees = this.neighbours.map((nodes) => nodes.length);
  }

  /** @param {number} a @param {number} b */
  joins(a, b) {
    return this.neighbours[a].includes(b);
  }

  /** Those that the other lacks. @param {Links} other */
  beyond(other) {
    return [...this.pairs].flatMap(([link, pair]) => (other.pairs.has(link) ? [] : [pair]));
  }

  /** @param {number} a @param {number} b */
  toggled(a, b) {
    const others = [...this.pairs.values()].filter((pair) => !(pair.includes(a) && pair.includes(b)));
    return spell(this.size, this.joins(a, b) ? others : [...others, [Math.min(a, b), Math.max(a, b)]]);
  }

  /** @param {number} node */
  without(node) {
    return spell(this.size, [...this.pairs.values()].filter((pair) => !pair.includes(node)));
  }

  /** The nodes of each part that no link joins to another. */
  get parts() {
    const [left, parts] = [new Set(this.neighbours.keys()), /** @type {number[][]} */ ([])];
    for (const first of left) {
      const part = new Set([first]);
      for (const node of part) for (const next of this.neighbours[node]) part.add(next);
      for (const node of part) left.delete(node);
      parts.push([...part]);
    }
    return parts;
  }
}

/** @param {number} size @param {number[][]} pairs */
const spell = (size, pairs) => `${size}:${pairs.sort((p, q) => p[0] - q[0] || p[1] - q[1]).map((pair) => pair.join("-")).join(".")}`;

/** @param {{degree: Int32Array, edges: Int16Array}} lane */
export const textOf = ({ degree, edges }) => spell(degree.length, Array.from({ length: edges.length / 2 }, (_, at) => [edges[2 * at], edges[2 * at + 1]]));

/** Whether an address's word lists links, or else names a network. @param {string | null | undefined} word */
export const isDrawn = (word) => /^\d+:/.test(word ?? "");

export class Draft {
  /** @type {string[]} */
  past = [];
  /** @type {{network: string, seed: string, attachments?: string} | null} the start's name, which may hold for one seed only */
  named = null;

  /** @param {string} start @param {ArrayLike<number>} places @param {string[]} names */
  constructor(start, places, names) {
    this.start = this.now = new Links(start);
    this.places = places;
    this.names = names;
    this.known = new Set([start]);
  }

  /** A step to the network before this one is a step back. @param {string} text */
  go(text, back = text === this.past.at(-1)) {
    if (text === this.now.text) return;
    if (back) this.past.pop();
    else this.past.push(this.now.text);
    this.now = new Links(text);
    this.known.add(text);
  }

  /** The text of a request's network, if it is one of ours. @param {PartRequest} request */
  find({ network, seed, attachments, particles = this.start.size }) {
    const { named, start } = this;
    if (named && named.network === network && named.seed === seed && named.attachments === attachments && Number(particles) === start.size) return start.text;
    return this.known.has(network) ? /** @type {string} */ (network) : null;
  }

  /** The parameters for the network now. `names` asks the page to keep what an address cannot. @param {string} seed @param {number} longest @returns {Edits} */
  edits(seed, longest) {
    const { now, start, named, names } = this;
    if (now.text === start.text && named && named.seed === seed) {
      const { network, attachments } = named;
      return { network, ...(attachments ? { attachments } : {}), ...(names.length ? {} : { particles: String(now.size) }) };
    }
    return { network: now.text, ...(names.length || now.text.length > longest ? { names: JSON.stringify(names) } : {}) };
  }
}
