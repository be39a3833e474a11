// Views as one picture: their canvases, and the words between them.
import { el, write } from "../common/paint.js";

const MARGIN = 12;

function boxOf(parts) {
  const boxes = parts.map((part) => part.getBoundingClientRect());
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])));
  const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])));
  return { left, top, right, bottom };
}

export function sizeOf(parts, { theme }) {
  const { left, top, right, bottom } = boxOf(parts);
  return [right - left + 2 * MARGIN, bottom - top + 2 * MARGIN + 2 * theme.size];
}

// As large as the context's canvas holds.
export function paintViews(context, parts, player) {
  const { theme, scene, frame } = player;
  const [box, [width, height], { canvas }] = [boxOf(parts), sizeOf(parts, player), context];
  const scale = Math.min(canvas.width / width, canvas.height / height);
  context.resetTransform();
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(scale, scale);
  context.font = theme.font;
  write(context, `${scene.title}, iteration ${scene.iterations[frame]}`, MARGIN, height - MARGIN, theme.muted, "left", "bottom");
  context.translate(MARGIN - box.left, MARGIN - box.top);
  for (const part of parts) paintPart(context, part, box, theme);
}

function paintPart(context, stage, box, theme) {
  for (const canvas of stage.querySelectorAll("canvas")) {
    const place = canvas.getBoundingClientRect();
    if (place.width && place.height) context.drawImage(canvas, place.x, place.y, place.width, place.height);
  }
  const texts = document.createTreeWalker(stage, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode()); ) {
    if (node.parentElement.closest("button, .disc-tools")) continue;
    const style = getComputedStyle(node.parentElement);
    const caption = node.parentElement.closest(".caption")?.getBoundingClientRect();
    context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    for (const word of node.data.matchAll(/\S+/g)) {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const place = range.getBoundingClientRect();
      const shown = place.width && place.bottom <= (caption ?? box).bottom + 2;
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
}

export function saveBlob(blob, name) {
  const link = el("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

export function saveFrame(player) {
  const { stage, scene, frame } = player;
  const [width, height] = sizeOf([stage], player).map((side) => Math.round(2 * side));
  const picture = el("canvas", { width, height });
  paintViews(picture.getContext("2d"), [stage], player);
  picture.toBlob((blob) => saveBlob(blob, `sipso-iteration-${scene.iterations[frame]}.png`));
}
