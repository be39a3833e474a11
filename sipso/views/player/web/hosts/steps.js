// The steps of an exported lesson. It stands before the stored runs, so its buttons work while those load.

/** @param {HTMLElement} text The box of the steps, which tells lesson.js of each by the event "step". */
export default function play(text) {
  const sections = [...text.querySelectorAll("section")];
  /** @param {string} step */
  const go = (step) => {
    for (const section of sections) section.hidden = section.id !== step;
    text.scrollTop = 0;
    /** @type {HTMLElement} */ (text.querySelector(`#${step} h2`)).focus({ preventScroll: true });
    text.dispatchEvent(new Event("step"));
  };
  for (const button of text.querySelectorAll("button")) button.onclick = () => go(button.dataset.step ?? "");
  text.querySelectorAll("#predict button").forEach((button, guess) => button.addEventListener("click", () => {
    for (const part of text.querySelectorAll(".by-guess")) {
      part.lastElementChild?.replaceChildren(part.querySelectorAll("template")[guess].content.cloneNode(true));
    }
  }));
  if (parent === window) go("predict"); // in a frame, it would take the focus from the page around it
}
