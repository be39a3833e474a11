// A colour for each degree; as `degree_color` in palette.py.
import { mix } from "../common/data.js";

/** @typedef {"hub" | "nonHub" | "both"} Role The fully informed rule, the single-informed, or some of each. */

/** @param {string} color @param {number} at */
const channel = (color, at) => parseInt(color.slice(at, at + 2), 16);

/** As `Series.role` in charts.py. @param {{degree: number, standings?: number[] | null}} series @param {number} kc @returns {Role} */
export function roleOfDegree({ degree, standings }, kc) {
  const [least, most] = standings ?? [degree, degree];
  return least > kc ? "hub" : most > kc ? "both" : "nonHub";
}

/** The shade of a role that words can be read in. @param {any} theme @param {Role} role @returns {string} */
export const strongest = (theme, role) => theme.shades[role][Number(theme.dark)][1];

/**
 * Shades of the role's colour, stronger with more links.
 * @template {{degree: number, standings?: number[] | null}} T
 * @param {any} theme @param {T[]} all One for each degree. @param {T} one @param {number} kc
 * @returns {string}
 */
export function degreeColor(theme, all, one, kc) {
  const role = roleOfDegree(one, kc);
  const peers = all.filter((other) => roleOfDegree(other, kc) === role);
  if (peers.length < 2) return theme[role];
  const share = peers.filter(({ degree }) => degree < one.degree).length / (peers.length - 1);
  const [faint, strong] = theme.shades[role][Number(theme.dark)];
  return `rgb(${[1, 3, 5].map((at) => Math.round(mix(channel(faint, at), channel(strong, at), share)))})`;
}
