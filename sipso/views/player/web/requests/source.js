// Where the parts of a scene come from: a server, or the file that is being played.
import { inflate, unpack } from "../common/data.js";
import { Line } from "./line.js";
import { obstacle } from "./obstacle.js";

/**
 * @typedef {Record<string, any>} PartRequest An address's parameters; `SceneSpec.request` in spec.py.
 * @typedef {"scene" | "bests" | "inspection" | "valley" | "medians" | "seeds" | "shading" | "score" | "verdict" | "edges"} Part
 * @typedef {object} Source
 * @property {(part: Part, request: PartRequest) => boolean} offers
 * @property {(part: Part, request: PartRequest) => any} kept What is at hand, or undefined.
 * @property {(part: Part, request: PartRequest, signal: AbortSignal) => Promise<any>} fetch
 * @property {(part: Part, request: PartRequest, signal: AbortSignal) => Promise<unknown>} [prefetch]
 * @property {(request: PartRequest) => Promise<number | null>} [progress] The share of that scene which is made.
 */

const KEPT_BYTES = 48e6;
// The server lets its visitors take turns, and a whole hall may share one address.
const headers = { "Content-Type": "application/json", "Sipso-Visitor": Math.random().toString(36).slice(2) };

/** The server has answered no, so asking again would not help. */
export class Refusal extends Error {}

/** Equal requests give equal text, whatever their order. @param {PartRequest} request */
export const requestKey = (request) => JSON.stringify(request, Object.keys(request).sort());

/** @implements {Source} */
export class Server {
  /** @type {Map<string, {content: any, bytes: number}>} least recently used first */
  answers = new Map();
  bytes = 0;
  line = new Line();

  /** @param {URL} root */
  constructor(root) {
    this.root = root;
  }

  offers() {
    return true;
  }

  /** @param {Part} part @param {PartRequest} request */
  kept(part, request) {
    const key = part + requestKey(request);
    const answer = this.answers.get(key);
    if (answer && this.answers.delete(key)) this.answers.set(key, answer);
    return answer?.content;
  }

  /** @param {Part} part @param {PartRequest} request @param {AbortSignal} signal */
  async fetch(part, request, signal, query = "") {
    const body = requestKey(request);
    const address = new URL(part + query, this.root);
    const lost = () => Promise.reject(new Error("The server cannot be reached."));
    // Compressing pays on a slow line, and for the first scene, which a whole class may share.
    const small = part === "scene" && (!this.bytes || this.line.slow);
    const response = await fetch(address, { method: "POST", headers: small ? { ...headers, "Sipso-Small": "true" } : headers, body, signal, redirect: "manual" }).catch(lost);
    const { status } = response;
    if (status === 204 && query) return undefined;
    if (response.headers.has("sipso-failure")) {
      throw new (status < 500 ? Refusal : Error)(`Not shown: ${await response.text()}.`);
    }
    if (status === 413) throw new Refusal("Not shown: a proxy finds these settings too large to pass on.");
    if (status !== 200 || response.headers.get("content-type") !== "application/octet-stream") throw new Error(obstacle(response, address));
    const data = await response.arrayBuffer().catch(lost);
    try {
      return this.keep(part + body, unpack(data), data.byteLength);
    } catch {
      throw new Error("The server's answer arrived damaged.");
    }
  }

  /** Undefined if the server has better things to do, or the line is slow. @param {Part} part @param {PartRequest} request @param {AbortSignal} signal */
  async prefetch(part, request, signal) {
    return this.kept(part, request) ?? (this.line.slow ? undefined : this.fetch(part, request, signal, "?idle"));
  }

  /** @param {PartRequest} request */
  progress(request) {
    const asked = fetch(new URL("progress", this.root), { method: "POST", headers, body: requestKey(request), redirect: "manual" });
    return asked.then((response) => response.json()).catch(() => null);
  }

  /** @param {string} key @param {any} content @param {number} bytes */
  keep(key, content, bytes) {
    const known = this.answers.get(key);
    if (known) return known.content;
    this.answers.set(key, { content, bytes });
    this.bytes += bytes;
    for (const [oldest, answer] of this.answers) {
      if (this.bytes <= KEPT_BYTES || oldest === key) break;
      this.answers.delete(oldest);
      this.bytes -= answer.bytes;
    }
    return content;
  }
}

/** What export.py wrote. Only a lesson's variant, kc and the inspected particle vary. @implements {Source} */
export class Stored {
  /** @type {Map<string, any>} */
  opened = new Map();

  /** @param {Record<string, string>} parts */
  constructor(parts) {
    this.parts = parts;
  }

  /** @param {Part} part @param {PartRequest} request */
  key(part, { variant, kc, particle }) {
    return [part, variant, kc, particle].filter((word) => word !== undefined).join(" ");
  }

  /** @param {Part} part @param {PartRequest} request */
  offers(part, request) {
    return this.key(part, request) in this.parts;
  }

  /** @param {Part} part @param {PartRequest} request */
  kept(part, request) {
    return this.opened.get(this.key(part, request));
  }

  /** @param {Part} part @param {PartRequest} request */
  async fetch(part, request) {
    const key = this.key(part, request);
    this.opened.set(key, unpack(await inflate(this.parts[key])));
    return this.opened.get(key);
  }

  /** @param {Part} part @param {PartRequest} request */
  async prefetch(part, request) {
    return !this.offers(part, request) || this.kept(part, request) || this.fetch(part, request);
  }
}
