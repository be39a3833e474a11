// A colour for each degree; as `degree_color` in palette.py.
import { mix } from "./data.js";

/** @param {string} color @param {number} at */
const channel = (color, at) => parseInt(color.slice(at, at + 2), 16);

/** The shade of a role that words can be read in. @param {any} theme @param {boolean} hub @returns {string} */
export const strongest = (theme, hub) => theme.shades[hub ? "hub" : "nonHub"][Number(theme.dark)][1];

/**
 * Shades of the role's colour, stronger with more links.
 * @param {any} theme @param {number[]} degrees Each once. @param {number} degree @param {number} kc
 * @returns {string}
 */
export function degreeColor(theme, degrees, degree, kc) {
  const role = degree > kc ? "hub" : "nonHub";
  const peers = degrees.filter((k) => k > kc === degree > kc);
  if (peers.length < 2) return theme[role];
  const share = peers.filter((k) => k < degree).length / (peers.length - 1);
  const [faint, strong] = theme.shades[role][Number(theme.dark)];
  return `rgb(${[1, 3, 5].map((at) => Math.round(mix(channel(faint, at), channel(strong, at), share)))})`;
}
