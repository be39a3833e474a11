// On a phone the views stand one under another, so the kc slider stays at the top of the screen.

const HEIGHT = 40; // pixels of the pinned slider

/**
 * Gives an element the class "passed" once it has scrolled off the top, unless disabled, and tells the page
 * through --pinned how much room it then takes. Sticky would not do: the page holds it in a low box.
 * @param {HTMLElement} element It must keep its size meanwhile.
 */
export function pinWhenPassed(element) {
  new IntersectionObserver((entries) => {
    const { isIntersecting, boundingClientRect: { height, bottom } } = entries[entries.length - 1];
    const passed = !isIntersecting && height > 0 && bottom <= HEIGHT && !element.querySelector(":disabled");
    element.classList.toggle("passed", passed);
    document.documentElement.style.setProperty("--pinned", `${passed ? HEIGHT : 0}px`);
  }, { rootMargin: `-${HEIGHT}px 0px 0px 0px` }).observe(element);
}
