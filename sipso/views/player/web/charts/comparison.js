// What stands faintly behind σ and the best value, how it is chosen, and what it says.
import { short } from "../common/data.js";
import { el } from "../common/paint.js";

/**
 * @typedef {object} Seeds `other_seeds` in other_runs.py.
 * @property {Int32Array} iterations
 * @property {Float64Array[]} diversity
 * @property {Float64Array[]} best
 * @property {number} count
 * @property {number} better
 * @property {number} worse
 *
 * @typedef {{choices: string[], choice: string, seeds?: Seeds | null, before?: any}} Behind
 */

/** @param {any} content */
function kcOf({ lanes: [lane] }) {
  return lane.label.includes("adaptive") ? "adaptive kc" : `kc = ${lane.kc[0]}`;
}

/** Values at other iterations, on the straight line that a log axis would show. @param {Int32Array} known @param {Float64Array} values @param {Int32Array} wanted */
function resampled(known, values, wanted) {
  let at = 0;
  return Float64Array.from(wanted, (iteration) => {
    while (at < known.length - 1 && known[at + 1] <= iteration) at++;
    const [a, b] = [values[at], values[at + 1]];
    if (iteration === known[at] || !Number.isFinite(a - b)) return a;
    const share = (iteration - known[at]) / (known[at + 1] - known[at]);
    return a > 0 && b > 0 ? a ** (1 - share) * b ** share : a + (b - a) * share;
  });
}

/**
 * At the scene's frames: one row for a line, two for a band, or none.
 * @param {Behind | undefined} behind @param {"diversity" | "best" | null} quantity @param {Int32Array} iterations
 * @returns {Float64Array[]}
 */
export function rowsBehind(behind, quantity, iterations) {
  if (!behind || !quantity) return [];
  const { choice, seeds, before } = behind;
  if (choice === "before") return [before.lanes[0][quantity === "best" ? "bestValue" : "diversity"]];
  return choice === "seeds" && seeds ? seeds[quantity].map((edge) => resampled(seeds.iterations, edge, iterations)) : [];
}

/** How this run compares at a frame. Of other seeds, only the ends are known. @param {Behind | undefined} behind @param {any} lane @param {number} frame */
export function verdict(behind, lane, frame) {
  const ended = frame === lane.bestValue.length - 1;
  if (behind?.choice === "before") {
    const [own, other] = [lane, behind.before.lanes[0]].map(({ bestValue }) => bestValue[frame]);
    const when = ended ? "This run ends" : "So far";
    if (own === other) return `${when} level with ${kcOf(behind.before)}`;
    const digits = [2, 3, 6].find((count) => short(own, count) !== short(other, count));
    const values = digits ? `: ${short(own, digits)} against ${short(other, digits)}` : ", by very little";
    return `${when} ${own > other === lane.maximize ? "better" : "worse"} than ${kcOf(behind.before)}${values}`;
  }
  if (!ended || behind?.choice !== "seeds" || !behind.seeds) return "";
  const { count, better, worse } = behind.seeds;
  const level = count - better - worse;
  if (level === count) return `This run ends level with all ${count} other seeds`;
  const rank = better > worse ? `worse than ${better}` : `better than ${worse}`;
  return `This run ends ${rank} of ${count} other seeds${level ? `, level with ${level}` : ""}`;
}

// The legend's entry for the comparison is also its control.
export class ComparisonKey {
  /** @param {(choice: string) => void} choose */
  constructor(choose) {
    /** @type {HTMLSelectElement} */
    this.select = el("select", {
      "aria-label": "Compare with", title: "What is drawn in grey behind σ and the best value. Of 20 other seeds, it is the middle half.",
      onchange: () => choose(this.select.value),
    });
    /** @type {HTMLElement} */
    this.element = el("span", { class: "key behind", hidden: true }, el("i"), this.select);
    this.offered = "";
  }

  /** @param {Behind | undefined} behind */
  show(behind) {
    this.element.hidden = !behind?.choices.length;
    if (!behind) return;
    /** @type {Record<string, string>} */
    const names = {
      before: behind.before && `before, at ${kcOf(behind.before)}`, seeds: "other seeds", none: "no comparison",
    };
    const options = [...behind.choices, "none"].map((value) => [value, names[value]]);
    if (this.offered !== String(options)) {
      this.offered = String(options);
      this.select.replaceChildren(...options.map(([value, name]) => el("option", { value }, name)));
    }
    this.select.value = this.element.dataset.choice = behind.choice;
  }
}
