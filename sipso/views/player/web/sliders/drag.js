// Whether a slider is being dragged.

export class Drag {
  held = false;

  /** @param {() => void} release */
  constructor(release) {
    this.release = release;
  }

  /** @param {HTMLInputElement} slider */
  watch(slider) {
    slider.addEventListener("pointerdown", () => (this.held = true));
    // Not pointerup: a browser cancels a finger's pointer once it drags the thumb.
    for (const type of ["mouseup", "touchend", "touchcancel", "blur"]) {
      slider.addEventListener(type, () => this.letGo(), { passive: true });
    }
  }

  letGo() {
    if (!this.held) return;
    this.held = false;
    this.release();
  }
}
