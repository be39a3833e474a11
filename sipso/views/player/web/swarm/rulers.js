// The swarm view's axes. Deep in a zoom they count from a round number nearby.
import { short } from "../common/data.js";
import { line, multiples, niceStep, write } from "../common/paint.js";

export function ruler(shot, axis, spacing) {
  if (!shot.lane.axes[axis]) return { ticks: [], title: "" }; // a problem in one dimension
  const pixels = axis ? shot.area.height : shot.area.width;
  const span = (pixels / shot.radius) * shot.reach * shot.lane.scale[axis];
  const step = niceStep(span, pixels / spacing);
  const base = shot.base[axis];
  const digits = Math.floor(Math.log10(Math.abs(base))) - Math.floor(Math.log10(step));
  const anchor = digits > 3 ? Number(base.toPrecision(Math.min(digits - 1, 17))) : 0;
  const middle = base - anchor + shot.drift[axis];
  const ticks = multiples(middle - span / 2, middle + span / 2, step).map((value) => ({
    at: shot.origin[axis] + shot.length(axis, value - middle),
    label: short(value, 5),
  }));
  const name = shot.lane.axes[axis];
  return { ticks, title: anchor ? `${name} ${anchor > 0 ? "−" : "+"} ${Math.abs(anchor)}` : name };
}

// A font's own subscript 1 has no foot, and looks cut off. So plain digits are set low.
function writeTitle(context, title, x, y, turn, theme) {
  const [, before, lowered, after] = /^([^₀-₉]*)([₀-₉]*)(.*)$/.exec(title);
  const digits = [...lowered].map((digit) => digit.charCodeAt(0) - "₀".charCodeAt(0)).join("");
  const parts = [[(digits ? "coordinate " : "") + before, 0], [digits, 3], [after, 0]];
  context.save();
  context.translate(x, y);
  context.rotate(turn);
  let at = -Math.round(context.measureText(parts.map(([text]) => text).join("")).width / 2);
  for (const [text, drop] of parts) {
    context.font = drop ? theme.font.replace(/^[\d.]+/, 0.8 * theme.size) : theme.font;
    write(context, text, at, drop, theme.ink, "left", "alphabetic");
    at += Math.round(context.measureText(text).width);
  }
  context.restore();
}

export function drawRulers(context, { left, top, width, height }, rulerOf, theme) {
  const bottom = top + height;
  const [across, up] = [rulerOf(0, 5.5 * theme.size), rulerOf(1, 4 * theme.size)];
  for (const { at, label } of across.ticks) {
    line(context, at, bottom, at, bottom + 4, theme.muted);
    const fits = at + context.measureText(label).width / 2 < left + width + 2;
    if (fits) write(context, label, at, bottom + 6, theme.muted, "center", "top");
  }
  for (const { at, label } of up.ticks) {
    line(context, left - 4, at, left, at, theme.muted);
    if (at > top + 5) write(context, label, left - 6, at, theme.muted, "right");
  }
  writeTitle(context, across.title, Math.round(left + width / 2), Math.round(bottom + 2.25 * theme.size), 0, theme);
  writeTitle(context, up.title, theme.size - 2, Math.round(top + height / 2), -Math.PI / 2, theme);
  context.strokeStyle = theme.shade(0.25);
  context.lineWidth = 1;
  context.strokeRect(left + 0.5, top + 0.5, width - 1, height - 1);
}

// For a view with no room for margins: the ticks and names stand inside it.
export function drawInnerRulers(context, { left, top, width, height }, rulerOf, theme) {
  const [right, bottom] = [left + width, top + height];
  const [across, up] = [rulerOf(0, 4.5 * theme.size), rulerOf(1, 3.5 * theme.size)];
  context.font = theme.font.replace(/^[\d.]+/, 0.78 * theme.size);
  const wide = (text) => context.measureText(text).width;
  const end = right - wide(across.title) - 8;
  for (const { at, label } of across.ticks) {
    line(context, at, bottom - 3, at, bottom, theme.ink);
    const half = wide(label) / 2;
    if (at - half > left && at + half < end) write(context, label, at, bottom - 3, theme.ink, "center", "bottom");
  }
  for (const { at, label } of up.ticks) {
    line(context, right - 3, at, right, at, theme.ink);
    if (at > top + 22 && at < bottom - 22) write(context, label, right - 5, at, theme.ink, "right");
  }
  write(context, across.title, right - 4, bottom - 3, theme.ink, "right", "bottom");
  write(context, up.title, right - 4, top + 3, theme.ink, "right", "top");
  context.strokeStyle = theme.shade(0.25);
  context.lineWidth = 1;
  context.strokeRect(left + 0.5, top + 0.5, width - 1, height - 1);
}
