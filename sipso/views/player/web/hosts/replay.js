// The replay of a game. A whole class shares the file, so its frame's name says who is watching.
import { fileController } from "./file.js";

/** @param {import("./file.js").StoredRuns} stored */
export default function play(stored) {
  const { run } = stored.configs;
  const you = /^particle (\d+)$/.exec(window.name);
  fileController(stored).configure({ ...run, look: { ...run.look, you: you ? Number(you[1]) : undefined } });
}
