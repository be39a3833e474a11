// Each step of a lesson replaces the button that led to it, and the focus would drop to the top of the page.

const STEP = "[class*=st-key-lesson_text]";

/** Hands the focus on to the new step's heading. */
export function keepFocus() {
  /** @param {EventTarget | null} target */
  const inStep = (target) => (target instanceof Element && target.closest(STEP) ? target : null);
  let focused = inStep(document.activeElement);
  addEventListener("focusin", ({ target }) => (focused = inStep(target)));
  new MutationObserver(() => {
    const heading = focused && !focused.isConnected && document.querySelector(`${STEP} h3`);
    if (!(heading instanceof HTMLElement)) return;
    heading.tabIndex = -1;
    heading.focus();
  }).observe(document.body, { childList: true, subtree: true });
}
