// Streamlit has Plotly draw all of a page's figures in one go, each several times, and the page
// answers no click meanwhile. Here they take turns, those on screen first.
// Each also gets its buttons for files.
import { fileButtons } from "./print.js";

/** @typedef {{data?: any, layout?: any, config?: any}} Drawn */
/** @typedef {import("./print.js").Plotly & {react: (figure: HTMLElement, drawn: Drawn) => unknown}} Plotly */

const REST = 0.25; // after a drawing, as a share of its time

/** @type {{figure: HTMLElement, draw: () => Promise<void>}[]} */
const waiting = [];
let drawing = false;

/** @param {HTMLElement} figure */
function onScreen(figure) {
  const { top, bottom } = figure.getBoundingClientRect();
  return top < innerHeight && bottom >= 0;
}

async function drawAll() {
  drawing = true;
  for (let took = 0; ; ) {
    await new Promise((done) => setTimeout(done, REST * took));
    const [next] = waiting.splice(Math.max(0, waiting.findIndex(({ figure }) => onScreen(figure))), 1);
    if (!next) break;
    const start = performance.now();
    await next.draw();
    took = performance.now() - start;
  }
  drawing = false;
}

/** @param {Plotly} plotly */
function pace(plotly) {
  const { react } = plotly;
  const buttons = fileButtons(plotly);
  /** @param {Drawn} drawn */
  const withButtons = ({ config, ...drawn }) => {
    const added = [...(drawn.layout?.meta ? buttons : []), ...(config?.modeBarButtonsToAdd ?? [])];
    return { ...drawn, config: { ...config, modeBarButtonsToAdd: added } };
  };
  plotly.react = (figure, drawn) => new Promise((resolve, reject) => {
    const unlessReplaced = () => figure.isConnected && react(figure, withButtons(drawn));
    const draw = () => Promise.resolve().then(unlessReplaced).finally(() => (figure.ariaBusy = "false")).then(resolve, reject);
    figure.ariaBusy = "true";
    waiting.push({ figure, draw });
    if (!drawing) drawAll();
  });
  for (const early of /** @type {NodeListOf<any>} */ (document.querySelectorAll(".js-plotly-plot"))) {
    plotly.react(early, { data: early.data, layout: early.layout, config: early._context });
  }
}

/** Plotly is loaded with a page's first figure, which may be before or after this. */
export function paceFigures() {
  if ("Plotly" in window) return pace(/** @type {Plotly} */ (window.Plotly));
  Object.defineProperty(window, "Plotly", {
    configurable: true,
    set(plotly) {
      Object.defineProperty(window, "Plotly", { value: plotly, writable: true });
      pace(plotly);
    },
  });
  return undefined;
}
