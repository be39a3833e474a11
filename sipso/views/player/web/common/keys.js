// Shortcuts that work on any keyboard layout.

/**
 * The key as a shortcut names it. One that types no Latin letter, digit or sign of ours counts by
 * its place, so that Ctrl+я is Ctrl+Z; a Latin layout keeps its own letters.
 * @param {KeyboardEvent} event
 */
export function shortcutOf({ key, code }) {
  if (/^[a-z\d+=-]$/i.test(key)) return key.toLowerCase();
  return /^(?:Key|Digit)(\w)$/.exec(code)?.[1].toLowerCase() ?? key;
}
