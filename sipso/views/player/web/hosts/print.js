// A chart as a vector file for print: on white, a column wide, under a title that says what it holds.

/** @typedef {{title: string, note: string, name: string}} About What `plot`, in frame.py, says of a chart. */
/** @typedef {HTMLElement & {data: any[], layout: any}} Chart */
/** @typedef {{toImage: (figure: object, options: object) => Promise<string>}} Plotly */

const SVG = "http://www.w3.org/2000/svg";
const PIXELS_PER_MM = 5; // so type of 14 pixels is 8 points
const [COLUMN, PAGE] = [90, 160]; // mm
const [TYPE, NOTE_TYPE, PAD] = [14, 13, 6]; // pixels
const [FONT, INK] = ["Helvetica, Arial, sans-serif", "#1a1a1a"];
const AXIS = { showline: true, linecolor: INK, ticks: "outside", ticklen: 4, tickcolor: INK, gridcolor: "#e4e4e4", title: { standoff: 8, font: { size: TYPE } } };
const TEMPLATE = { layout: { font: { family: FONT, color: INK, size: TYPE }, xaxis: { ...AXIS, showgrid: false }, yaxis: AXIS } };

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function node(tag, attributes, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Breaks text into lines, at spaces where it can. @param {string} text @param {string} font @param {number} width */
function wrapped(text, font, width) {
  const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  pen.font = font;
  const lines = [""];
  for (const word of text.match(/\S{1,30}\s*/gu) ?? []) {
    if (lines.at(-1) && pen.measureText((lines.at(-1) + word).trimEnd()).width > width) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.filter(Boolean);
}

/** The chart alone, drawn again without the page's theme. @param {Plotly} plotly @param {Chart} chart @param {number} width */
async function drawing(plotly, { data, layout }, width) {
  const named = layout.showlegend === false ? 0 : data.filter(({ name, showlegend }) => name && showlegend !== false).length;
  const height = Math.min(layout.height, 0.62 * width) + 22 * Math.ceil(named / 2);
  const axis = (/** @type {object} */ own) => ({ ...own, tickfont: { size: TYPE } });
  const plain = {
    ...layout, width, height, template: TEMPLATE, paper_bgcolor: "#fff", plot_bgcolor: "#fff",
    xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis), legend: { ...layout.legend, maxheight: height },
  };
  const figure = { data: data.map((trace) => ({ ...trace, selectedpoints: null })), layout: plain };
  const text = await plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
  return { height, parts: [...new DOMParser().parseFromString(text, "image/svg+xml").documentElement.children] };
}

/** @param {Plotly} plotly @param {Chart} chart */
async function sheet(plotly, chart) {
  const { title, note } = /** @type {About} */ (chart.layout.meta);
  const width = PIXELS_PER_MM * (chart.data.some(({ type }) => type === "heatmap") ? PAGE : COLUMN);
  let y = PAD;
  const lines = (/** @type {string} */ text, /** @type {number} */ size, /** @type {string} */ weight) =>
    wrapped(text, `${weight} ${size}px ${FONT}`, width - 3 * PAD).map((line) =>
      node("text", { x: PAD, y: (y += 1.25 * size), "font-family": FONT, "font-size": size, "font-weight": weight, fill: INK }, line));
  const heading = lines(title, TYPE + 1, "bold");
  const { height, parts } = await drawing(plotly, chart, width);
  const body = node("g", { transform: `translate(0 ${y + PAD})` }, ...parts);
  y += height + PAD;
  const foot = lines(note, NOTE_TYPE, "normal");
  const whole = PIXELS_PER_MM * Math.ceil((y + 2 * PAD) / PIXELS_PER_MM);
  const size = { width: `${width / PIXELS_PER_MM}mm`, height: `${whole / PIXELS_PER_MM}mm`, viewBox: `0 0 ${width} ${whole}` };
  return node("svg", size, node("title", {}, title), node("rect", { width, height: whole, fill: "#fff" }), body, ...heading, ...foot);
}

/** @param {Plotly} plotly @param {Chart} chart */
async function saveSvg(plotly, chart) {
  const text = new XMLSerializer().serializeToString(await sheet(plotly, chart));
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  Object.assign(document.createElement("a"), { href, download: `${chart.layout.meta.name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

/** The browser's own printing writes a PDF of vectors, with its fonts. The page is as large as the chart. @param {Plotly} plotly @param {Chart} chart */
async function printPdf(plotly, chart) {
  const svg = await sheet(plotly, chart);
  document.querySelector("iframe.chart-to-print")?.remove();
  const frame = Object.assign(document.createElement("iframe"), { className: "chart-to-print", tabIndex: -1, ariaHidden: "true" });
  frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
  const loaded = new Promise((done) => frame.addEventListener("load", done));
  frame.srcdoc = `<!doctype html><meta charset="utf-8"><style>@page { size: ${svg.getAttribute("width")} ${svg.getAttribute("height")}; margin: 0 }
    body { margin: 0 } body > svg { position: fixed; top: 0; left: 0 }</style>`;
  document.body.append(frame);
  await loaded;
  const inner = /** @type {Window} */ (frame.contentWindow);
  inner.document.body.append(svg);
  const { title } = document;
  document.title = inner.document.title = chart.layout.meta.name; // browsers name the file by one or the other
  inner.print();
  document.title = title;
}

/** Buttons for the bar that Plotly shows over a chart, on hover or focus. @param {Plotly} plotly */
export function fileButtons(plotly) {
  const button = (/** @type {string} */ name, /** @type {string} */ title, /** @type {typeof saveSvg} */ save) => ({
    name, title, click: (/** @type {Chart} */ chart) => save(plotly, chart),
    icon: { svg: `<svg xmlns="${SVG}" class="file-kind" viewBox="0 0 28 16"><text x="14" y="13" text-anchor="middle">${name}</text></svg>` },
  });
  return [button("SVG", "Download as SVG", saveSvg), button("PDF", "Print, or save as PDF", printPdf)];
}
