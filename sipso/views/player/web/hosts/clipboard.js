// Over plain http, as students connect, a browser has no navigator.clipboard for Copy to use.

/** @param {string} text */
async function writeText(text) {
  const focused = document.activeElement;
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  field.style.cssText = "position: fixed; opacity: 0; font-size: 16px";
  // A dialog would take the focus back from anything outside it.
  (document.querySelector("[role=dialog]") ?? document.body).append(field);
  field.focus({ preventScroll: true });
  field.setSelectionRange(0, text.length);
  const copied = document.execCommand("copy");
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  field.remove();
  if (!copied) throw new Error("the browser did not copy");
}

export function provideClipboard() {
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}
