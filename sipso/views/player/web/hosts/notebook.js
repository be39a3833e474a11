// The player that `sipso.show` makes, in a notebook's frame or in a file of its own.
import { byId, fileController } from "./file.js";

/** @import { StoredRuns } from "./file.js" */

const BEAT = 400; // ms: nothing announces a change of the notebook's theme

/** @param {StoredRuns} stored */
export default function play(stored) {
  const framed = parent !== window;
  const controller = fileController(stored);
  const { player } = controller;
  const main = byId("shown");
  let [seen, started, resting] = [false, false, false];
  main.classList.toggle("framed", framed);

  // page.py has the notebook's side, which fits the frame's height and answers with its theme.
  const report = () => framed && player.loaded && parent.postMessage({ height: document.body.offsetHeight }, "*");
  const attend = () => {
    if (seen && !started) controller.configure(stored.configs.run);
    started ||= seen;
    if (!seen && player.playing) {
      resting = true;
      player.setPlaying(false);
    } else if (seen && resting) {
      resting = false;
      player.setPlaying(true);
    }
    if (seen) report();
  };
  new IntersectionObserver((entries) => {
    seen = entries[entries.length - 1].isIntersecting;
    attend();
  }).observe(main);
  addEventListener("message", ({ source, data }) => {
    const { dataset } = document.documentElement;
    if (source !== parent || !data?.scheme || data.scheme === dataset.scheme) return;
    dataset.scheme = data.scheme;
    player.restyle();
  });
  new ResizeObserver(report).observe(document.body);
  setInterval(attend, BEAT);
}
