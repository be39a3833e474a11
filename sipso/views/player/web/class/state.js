// The states that classroom/views.py sends, and what a page is set up with.

/**
 * @typedef {{alphabet: string, keyLength: number, scripts: string, password: boolean}} Setup
 * @typedef {{topic: number, title: string, address: string, lesson: string, challenge: boolean, step: string, following: boolean, moves: number}} Place
 * @typedef {{id: number, kind: string, title: string, open: boolean, closes: number | null}} Activity
 * @typedef {Activity & {question: string, choices: string[], tallies: (number[] | null)[], right: number | null}} Poll
 *
 * @typedef {{verdict: string | null, title: string, sentence: string, figure: string | null, time: number, place?: number, level?: boolean, of?: number}} OwnEntry
 * @typedef {Activity & {lesson: string, address: string, entry: OwnEntry | null}} OwnChallenge
 * @typedef {{id: number, over: boolean, closes: number | null, seconds: number}} Round
 * @typedef {Round & {sight: import("../game/board.js").Sight | null, move: [number, number] | null}} OwnGame
 * @typedef {object} StudentState
 * @property {string} role
 * @property {string} code
 * @property {string} name
 * @property {boolean} [removed] Then the rest is left out.
 * @property {number} seed
 * @property {string} asks
 * @property {string} realName
 * @property {Place | null} place
 * @property {(Poll & {chosen: number | null, guess: number | null, simulated: number}) | null} vote
 * @property {{id: number, sent: number, failure: string} | null} pool
 * @property {OwnChallenge[]} challenges
 * @property {OwnGame | null} game
 *
 * @typedef {{run: number[], name: string, simulated: boolean, value: number | null, steps: number | null}} Dot
 * @typedef {{label: string, median: number | null, successes: number, dots: Dot[]}} Column
 * @typedef {{problem: string, title: string, goal: number | null, least: number, unit: string, maximize: boolean, count: number, leftOut: number, columns: Column[]}} Chart
 * @typedef {{seat: number, name: string, simulated: boolean, verdict?: string, title: string, figure?: string, added?: number[][], cut?: number[][], kc?: number | string, changes?: string, place?: number | null, level?: boolean}} Entry
 * @typedef {{places: number[][], links: number[][]}} Drawing
 * @typedef {{task: string, measure: string, network: Drawing | null, entries: Entry[], ranked: boolean, progress: number, seeds: number}} Board
 * @typedef {Poll & Board & {answered: number, simulated: number, charts: Chart[]}} Results Only those of its `kind`.
 * @typedef {{id: number, name: string, realName: string, simulated: boolean, removed: boolean, online: boolean}} Seat
 * @typedef {{round: number, rounds: number, best: number[], depths: number[], news: number[][], nodes: number[][], links: number[][] | null, hubs: number[]}} RoomSight
 * @typedef {Round & RoomSight & {people: number[], simulated: number, moved: number, deepest: number | null, finder: string | null}} RoomGame
 * @typedef {object} TeacherState
 * @property {string} role
 * @property {string} code
 * @property {boolean} doorOpen
 * @property {string} screen
 * @property {number[][]} flying
 * @property {Place | null} place
 * @property {{name: string, simulated: boolean}[]} seats
 * @property {(Activity & {topic: number, revealed: boolean})[]} activities
 * @property {Results | null} results
 * @property {RoomGame | null} game The one that the class is at.
 * @property {{id: number, over: boolean, network: string, kc: number | string, seconds: number} | null} lastGame
 * @property {Seat[]} register This and the rest are not sent to the projector.
 * @property {string} asks
 * @property {number} expires
 * @property {number[] | null} tally
 */

/** @param {number} seconds */
export const timeText = (seconds) => new Date(1000 * seconds).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** @param {number} count @param {string} noun */
export const several = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
