// The landscape: tiles resampled to the view, shaded softly and drawn with sharp contours.
import { clamp, locate, mix } from "../common/data.js";
import { el } from "../common/paint.js";

const CONTOUR = 0.5; // in log2 of the height, so contours stream outwards as the camera zooms in
const TONES = { light: [[132, 150, 168], [253, 253, 251]], dark: [[92, 108, 128], [12, 15, 20]] };

const OCTAVE = 1024; // as in tiles.py

const heightsOf = (tile) =>
  (tile.heights ??= new Float32Array(tile.levels).map((level) => (level < 0 ? NaN : 2 ** (level / OCTAVE))));

// For each sample along an axis: four grid indices and their Catmull–Rom weights.
function stencil(tile, shot, axis, start, step, count) {
  const centre = shot.pixel(axis, tile.box[axis]);
  const half = shot.length(axis, tile.box[axis + 2]);
  const last = tile.side - 1;
  const index = new Int32Array(4 * count);
  const weight = new Float64Array(4 * count);
  const trust = new Float32Array(count);
  for (let k = 0; k < count; k++) {
    const place = (start + k * step - centre) / half || 0;
    const at = clamp(((place + 1) / 2) * last, 0, last);
    const cell = Math.min(Math.floor(at), last - 1);
    const t = at - cell;
    const w = [t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2,
      t * (t * (4 - 3 * t) + 1) / 2, t * t * (t - 1) / 2];
    // The missing point beyond an edge continues the parabola through the last three.
    if (cell === 0) [w[0], w[1], w[2], w[3]] = [0, w[1] + 3 * w[0], w[2] - 3 * w[0], w[3] + w[0]];
    if (cell === last - 1) [w[0], w[1], w[2], w[3]] = [w[0] + w[3], w[1] - 3 * w[3], w[2] + 3 * w[3], 0];
    for (let j = 0; j < 4; j++) {
      index[4 * k + j] = clamp(cell - 1 + j, 0, last);
      weight[4 * k + j] = w[j];
    }
    trust[k] = clamp(1 - 8 * (Math.abs(place) - 1), 1e-4, 1);
  }
  return { index, weight, trust };
}

function accumulate(tile, share, shot, grid) {
  const { columns, rows, area, sum, weights } = grid;
  const across = stencil(tile, shot, 0, area.left, area.width / (columns - 1), columns);
  const down = stencil(tile, shot, 1, area.top, area.height / (rows - 1), rows);
  const { side } = tile;
  const heights = heightsOf(tile);
  const blend = ({ index, weight }, k, values, stride, offset) =>
    weight[k] * values[index[k] * stride + offset] +
    weight[k + 1] * values[index[k + 1] * stride + offset] +
    weight[k + 2] * values[index[k + 2] * stride + offset] +
    weight[k + 3] * values[index[k + 3] * stride + offset];
  const row = new Float32Array(side);
  for (let r = 0, at = 0; r < rows; r++) {
    for (let c = 0; c < side; c++) row[c] = blend(down, 4 * r, heights, side, c);
    for (let c = 0; c < columns; c++, at++) {
      const weight = share * down.trust[r] * across.trust[c];
      const height = Math.max(blend(across, 4 * c, row, 1, 0), 0.4);
      sum[at] += weight * (Math.log2(height) + tile.unit);
      weights[at] += weight;
    }
  }
}

// Marching squares.
function trace(context, { columns, rows, area, sum: field }) {
  const [dx, dy] = [area.width / (columns - 1), area.height / (rows - 1)];
  for (let r = 0; r < rows - 1; r++) {
    for (let c = 0; c < columns - 1; c++) {
      const at = r * columns + c;
      const a = field[at], b = field[at + 1], d = field[at + columns], e = field[at + columns + 1];
      const first = Math.ceil(Math.min(a, b, d, e) / CONTOUR);
      const last = Math.min(Math.max(a, b, d, e) / CONTOUR, first + 3);
      const x = area.left + c * dx, y = area.top + r * dy;
      for (let k = first; k <= last; k++) {
        const level = k * CONTOUR;
        let ends = 0;
        const visit = (px, py) => (ends++ % 2 ? context.lineTo(px, py) : context.moveTo(px, py));
        if (a < level !== b < level) visit(x + (dx * (level - a)) / (b - a), y);
        if (b < level !== e < level) visit(x + dx, y + (dy * (level - b)) / (e - b));
        if (d < level !== e < level) visit(x + (dx * (level - d)) / (e - d), y + dy);
        if (a < level !== d < level) visit(x, y + (dy * (level - a)) / (d - a));
      }
    }
  }
}

// The two tiles that a moment lies between, with their shares.
export function tilesAt({ tiles }, position) {
  if (!tiles.length) return [];
  const at = locate(tiles.length, (k) => tiles[k].frame, position);
  const [before, after] = [tiles[at], tiles[at + 1]];
  if (!after || position === before.frame) return [[before, 1]];
  const share = (position - before.frame) / (after.frame - before.frame);
  return [[before, 1 - share], [after, share]];
}

export class Landscape {
  canvas = el("canvas");

  // Returns "none", "flat", "gaps" or "", for the caption.
  draw(context, shot, tiles, theme, contours = true) {
    if (!tiles[0]?.[0]) return "none";
    const area = shot.inside();
    if (!(area.width > 1 && area.height > 1)) return "";
    const [low, high] = TONES[theme.dark ? "dark" : "light"];
    const shown = tiles.filter(([tile]) => tile.unit !== null);
    if (!shown.length) {
      context.fillStyle = `rgb(${low.map((c, k) => mix(c, high[k], 0.7))})`;
      context.fillRect(area.left, area.top, area.width, area.height);
      return tiles[0][0].levels.every((level) => level < 0) ? "gaps" : "flat";
    }
    const cell = shown.some(([tile]) => tile.side > 33) ? 4 : 6;
    const [columns, rows] = [Math.ceil(area.width / cell) + 1, Math.ceil(area.height / cell) + 1];
    const [sum, weights] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
    const grid = { columns, rows, area, sum, weights };
    for (const [tile, share] of shown) accumulate(tile, share, shot, grid);

    let [least, most, total, count, gaps] = [Infinity, -Infinity, 0, 0, false];
    for (let at = 0; at < sum.length; at++) {
      sum[at] /= weights[at];
      if (sum[at] < least) least = sum[at];
      if (sum[at] > most) most = sum[at];
      if (Number.isNaN(sum[at])) continue;
      total += sum[at];
      count++;
    }
    const mean = total / count; // gets a middle tone, however deep a single pit is
    const image = new ImageData(columns, rows);
    for (let at = 0; at < sum.length; at++) {
      const above = sum[at] - mean;
      const tone = 0.6 + above * (above > 0 ? 0.4 / (most - mean) : 0.6 / (mean - least || 1));
      const known = !Number.isNaN(tone);
      const stripe = ((at % columns) + Math.floor(at / columns)) % 4 ? 0 : 26;
      gaps ||= !known;
      for (let k = 0; k < 3; k++) {
        image.data[4 * at + k] = known ? mix(low[k], high[k], tone)
          : high[k] + (theme.dark ? stripe : -stripe);
      }
      image.data[4 * at + 3] = 255;
    }
    if (this.canvas.width !== columns || this.canvas.height !== rows) {
      Object.assign(this.canvas, { width: columns, height: rows });
    }
    this.canvas.getContext("2d").putImageData(image, 0, 0);
    context.drawImage(
      this.canvas, 0.5, 0.5, columns - 1, rows - 1, area.left, area.top, area.width, area.height,
    );
    if (contours) {
      context.beginPath();
      trace(context, grid);
      context.strokeStyle = theme.dark ? "rgba(200,213,230,0.32)" : "rgba(45,66,90,0.4)";
      context.lineWidth = 1 / Math.min(devicePixelRatio || 1, 2); // hairlines are drawn far faster
      context.stroke();
    }
    return gaps ? "gaps" : "";
  }
}
