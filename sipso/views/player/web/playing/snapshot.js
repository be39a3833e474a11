// The views as one PNG: their canvases, and the words between them.
import { el, write } from "../common/paint.js";

export function saveFrame({ stage, theme, scene, frame }) {
  const box = stage.getBoundingClientRect();
  const [margin, footer] = [12, 2 * theme.size];
  const [width, height] = [box.width + 2 * margin, box.height + 2 * margin + footer];
  const picture = el("canvas", { width: Math.round(2 * width), height: Math.round(2 * height) });
  const context = picture.getContext("2d");
  context.scale(2, 2);
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, width, height);
  context.font = theme.font;
  const iteration = scene.iterations[frame];
  write(context, `${scene.title}, iteration ${iteration}`, margin, height - margin, theme.muted, "left", "bottom");
  context.translate(margin - box.left, margin - box.top);
  for (const canvas of stage.querySelectorAll("canvas")) {
    const place = canvas.getBoundingClientRect();
    if (place.width && place.height) context.drawImage(canvas, place.x, place.y, place.width, place.height);
  }
  const texts = document.createTreeWalker(stage, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode()); ) {
    if (node.parentElement.closest("button")) continue;
    const style = getComputedStyle(node.parentElement);
    context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    for (const word of node.data.matchAll(/\S+/g)) {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const place = range.getBoundingClientRect();
      const shown = place.width && place.bottom <= box.bottom + 2;
      if (shown) write(context, word[0], place.x, place.y + place.height / 2, style.color, "left");
    }
  }
  // A list's text has no place of its own, and its swatch is no canvas.
  const key = stage.querySelector(".behind:not([hidden], [data-choice=none])");
  if (key?.offsetWidth) {
    const [swatch, list] = [...key.children].map((child) => child.getBoundingClientRect());
    context.fillStyle = theme.shade(key.dataset.choice === "seeds" ? 0.15 : 0.3);
    context.fillRect(swatch.x, swatch.y, swatch.width, swatch.height);
    context.font = theme.font;
    write(context, key.lastChild.selectedOptions[0].text, list.x, list.y + list.height / 2, theme.ink, "left");
  }
  picture.toBlob((blob) => {
    const link = el("a", { href: URL.createObjectURL(blob), download: `sipso-iteration-${iteration}.png` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
