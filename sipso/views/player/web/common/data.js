// Reading what packing.py wrote, and wording its numbers.

const ARRAYS = {
  float64: Float64Array, float32: Float32Array, int32: Int32Array, int16: Int16Array,
  uint8: Uint8Array, int8: Int8Array,
};

export function unpack(bytes) {
  const buffer = new Uint8Array(bytes).buffer; // a copy, so that the arrays are aligned
  const start = 4 + new DataView(buffer).getUint32(0, true);
  const header = new TextDecoder().decode(new Uint8Array(buffer, 4, start - 4));
  return JSON.parse(header, (_, value) => {
    if (!value?.$array) return value;
    const [type, offset, length] = value.$array;
    return new ARRAYS[type](buffer, start + offset, length);
  });
}

export async function inflate(base64) {
  const packed = Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const quarter = planes.length / 4;
  return planes.map((_, i) => planes[(i % 4) * quarter + (i >> 2)]);
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const mix = (a, b, share) => a + (b - a) * share;
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const grouped = (value) => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

// The last index whose key is at most `value`.
export function locate(length, key, value) {
  let low = 0;
  for (let high = length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (key(middle) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function short(value, digits = 3) {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  const text = size && (size < 1e-3 || size >= 1e5)
    ? value.toExponential(digits - 1).replace(/\.?0*e\+?/, (m) => (digits > 1 ? "e" : m.replace("+", "")))
    : String(Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

// Whether it is fully informed. With `standing`, that is not the same as having many links.
export const isHub = (lane, frame, i) => (lane.standing ?? lane.degree)[i] > lane.kc[frame];
export const isWellLinked = (lane, frame, i) => lane.degree[i] > lane.kc[frame];
export const roleName = (lane, hub) => (lane.standing ? ["single-informed", "fully informed"] : ["non-hub", "hub"])[Number(hub)];
export const roleCount = (lane, hub, count) => (lane.standing ? `${count} ${roleName(lane, hub)}` : counted(count, roleName(lane, hub)));
export const whoIsInformed = (lane) => ({ random: "picked at random", "least-linked": "the least linked" })[lane.informed] ?? "the hubs";
export const nameOf = (lane, i) => lane.names[i] ?? `${lane.flies ? "Particle" : "Point"} ${i + 1}`;
export const choiceOf = (lane, frame, i) => lane.choice[frame * lane.degree.length + i];

export function roleCounts(lane, frame) {
  const hubs = lane.degree.reduce((sum, k) => sum + (k > lane.kc[frame]), 0);
  return `${roleCount(lane, true, hubs)}, ${roleCount(lane, false, lane.degree.length - hubs)}`;
}

export function neighbours(lane, i) {
  if (!lane.adjacent) {
    lane.adjacent = Array.from(lane.degree, () => []);
    for (let e = 0; e < lane.edges.length; e += 2) {
      lane.adjacent[lane.edges[e]].push(lane.edges[e + 1]);
      lane.adjacent[lane.edges[e + 1]].push(lane.edges[e]);
    }
  }
  return lane.adjacent[i];
}
