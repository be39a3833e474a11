// Each step of a lesson replaces the button that led to it, and the focus would drop to the top of the page.

const STEP = "[class*=st-key-lesson_text]";

/** Hands the focus on to the new step's heading. */
export function keepFocus() {
  let within = Boolean(document.activeElement?.closest(STEP));
  addEventListener("focusin", ({ target }) => (within = target instanceof Element && Boolean(target.closest(STEP))));
  new MutationObserver(() => {
    const heading = within && document.activeElement === document.body && document.querySelector(`${STEP} h3`);
    if (!(heading instanceof HTMLElement)) return;
    heading.tabIndex = -1;
    heading.focus();
  }).observe(document.body, { childList: true, subtree: true });
}
