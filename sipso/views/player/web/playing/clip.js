// The swarm's panel as a video, made by the browser's own recorder while it plays.
import { el, setText } from "../common/paint.js";
import { paintViews, saveBlob, sizeOf } from "./snapshot.js";

const LONGEST = 60_000; // ms
const FRAMES_A_SECOND = 30;
// Slides and reports take H.264 most readily.
const TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp9", "video/webm", "video/mp4"];

export class Clip {
  /** @type {{recorder: MediaRecorder, context: CanvasRenderingContext2D, began: number, painted: number, clock: number} | null} */
  running = null;

  /** @param {any} player */
  constructor(player) {
    this.player = player;
    this.type = TYPES.find((type) => globalThis.MediaRecorder?.isTypeSupported(type));
    const title = "Record the swarm from here, until you stop it, the run ends or a minute is up";
    this.starting = el("button", { title, hidden: !this.type, onclick: () => this.start() }, "Save a clip");
    this.stopping = el("button", { class: "recording", hidden: true, onclick: () => this.stop() });
  }

  /** @returns {HTMLElement[]} */
  get panels() {
    return [...this.player.stage.querySelectorAll(".swarm")];
  }

  start() {
    const { player, type = "" } = this;
    if (this.running) return;
    const sides = sizeOf(this.panels, player);
    const scale = Math.min(2, 1920 / sides[0], 1080 / sides[1]);
    const [width, height] = sides.map((/** @type {number} */ side) => 2 * Math.round((scale * side) / 2)); // an encoder needs even sides
    /** @type {HTMLCanvasElement} */
    const canvas = el("canvas", { width, height });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
    const recorder = new MediaRecorder(canvas.captureStream(FRAMES_A_SECOND), { mimeType: type, videoBitsPerSecond: 6e6 });
    recorder.ondataavailable = ({ data }) => data.size && saveBlob(data, `sipso-clip.${type.includes("mp4") ? "mp4" : "webm"}`);
    recorder.onstop = () => this.stop();
    const clock = setInterval(() => this.draw(), 250); // a paused player draws nothing
    this.running = { recorder, context, began: performance.now(), painted: 0, clock };
    player.controls.fold.open = this.stopping.hidden = false;
    player.setPlaying(true);
    recorder.start();
  }

  /** After each of the player's frames. */
  draw() {
    const { running, player } = this;
    if (!running) return;
    const now = performance.now();
    setText(this.stopping, `Stop and save, ${Math.floor((now - running.began) / 1000)} s`);
    if (now - running.painted > 900 / FRAMES_A_SECOND) {
      running.painted = now;
      paintViews(running.context, this.panels, player);
    }
    if (player.position === player.last || now - running.began > LONGEST) this.stop();
  }

  stop() {
    if (this.running?.recorder.state === "recording") this.running.recorder.stop();
    clearInterval(this.running?.clock);
    this.running = null;
    this.stopping.hidden = true;
  }
}
