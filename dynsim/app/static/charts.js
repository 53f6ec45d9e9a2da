// The server's charts, drawn by Plotly in the colours of the page.
import { make } from "./dom.js";

const CONFIG = {
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
  doubleClick: "autosize",
  showTips: false,
};
const CURVES = ["blue", "orange", "green", "sky"];
const DASHES = ["solid", "dashdot", "longdash"]; // once the colours run out

const NO_VALUE = "#8a8f98";

/** Plotly reads tags in its labels, and a brake's name is the user's own. */
const inert = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

function palette() {
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const names = ["ink", "grey", "rule", "card", "pass", "fail", "doubt", "pinned"];
  const curves = CURVES.map(colour);
  return { ...Object.fromEntries(names.map((name) => [name, colour(name)])), curves };
}

function styled(trace, number, chart, colours) {
  const { x, y, z, look } = trace;
  const name = inert(trace.name);
  if (look === "map") {
    const colorbar = { thickness: 8, outlinewidth: 0, xpad: 4, ypad: 0 };
    const hovertemplate = `%{x:.4~g}, %{y:.4~g}: <b>%{z:.4~g} ${chart.unit}</b><extra></extra>`;
    const scale = chart.scale ? { zmin: chart.scale[0], zmax: chart.scale[1] } : {};
    return { type: "heatmap", x, y, z, colorscale: "Viridis", colorbar, hovertemplate, hoverongaps: false, ...scale };
  }
  if (look === "border") {
    const contours = { start: trace.level, end: trace.level, size: 1, coloring: "none" };
    return { type: "contour", x, y, z, contours, line: { color: colours.fail, width: 2 }, hoverinfo: "skip", connectgaps: false };
  }
  const color = colours.curves[number % colours.curves.length];
  const line = { color, width: 2, dash: DASHES[Math.floor(number / colours.curves.length) % DASHES.length] };
  const looks = {
    line: { line },
    dotted: { line, mode: "lines+markers", marker: { color, size: 5 } },
    dots: { mode: "markers", marker: { color: colours.grey, size: 3, opacity: 0.6 } },
    guide: { line: { color: colours.grey, width: 1.3, dash: "4px,3px" } },
    limit: { line: { color: colours.fail, width: 1.3, dash: "4px,3px" } },
    pinned: { line: { color: colours.pinned, width: 1.5 } },
    // These have no value, so they lie along the foot of the chart.
    failed: { mode: "markers", marker: { color: colours.fail, symbol: "x", size: 7 }, yaxis: "y2", hovertemplate: "not held<extra></extra>" },
  };
  return { name, x, y, mode: "lines", hovertemplate: `%{y:.4~g} ${chart.unit}`, ...looks[look] };
}

function shape({ x: [x0, x1] }, chart, colours) {
  const place = { x0, x1, y0: 0, y1: 1, yref: "paper", layer: "below" };
  if (x0 === x1) return { ...place, type: "line", line: { color: colours.ink, width: 1.2, dash: "dot" } };
  return { ...place, type: "rect", line: { width: 0 }, opacity: 0.2, fillcolor: chart.is_sure ? colours.pass : colours.doubt };
}

function draw(plot, chart) {
  const colours = palette();
  const curves = chart.traces.filter((trace) => trace.look !== "mark");
  const coloured = curves.filter((trace) => ["line", "dotted"].includes(trace.look));
  const isMap = curves[0]?.look === "map";
  const axis = (text) => ({
    title: { text: inert(text), standoff: 4, font: { size: 11 } },
    gridcolor: colours.rule,
    showgrid: !isMap,
    zeroline: !isMap,
    zerolinecolor: colours.grey,
    exponentformat: "none",
    hoverformat: ".4~g",
  });
  const layout = {
    width: plot.clientWidth,
    height: plot.clientHeight,
    margin: { l: chart.y ? 52 : 42, r: 10, t: 6, b: 34 },
    font: { family: getComputedStyle(plot).fontFamily, size: 11, color: colours.grey },
    paper_bgcolor: colours.card,
    plot_bgcolor: isMap ? NO_VALUE : colours.card,
    xaxis: { ...axis(chart.x), type: chart.is_logarithmic ? "log" : "linear", dtick: chart.is_logarithmic ? "D2" : null, minorloglabels: "complete", zeroline: false },
    yaxis: axis(chart.y),
    ...(curves.some((trace) => trace.look === "failed") && { yaxis2: { overlaying: "y", visible: false, range: [-0.05, 1], fixedrange: true } }),
    shapes: chart.traces.filter((trace) => trace.look === "mark").map((trace) => shape(trace, chart, colours)),
    showlegend: false,
    hovermode: isMap ? "closest" : "x unified",
    hoverlabel: { bgcolor: colours.card, bordercolor: colours.rule, font: { color: colours.ink } },
    modebar: { bgcolor: colours.card, color: colours.grey, activecolor: colours.ink },
    uirevision: chart.title + chart.x, // a zoom stays while the values change
  };
  const traces = curves.map((trace) => styled(trace, coloured.indexOf(trace), chart, colours));
  plot.drawn = { chart, size: sizeOf(plot), ink: colours.ink };
  Plotly.react(plot, traces, layout, CONFIG);
}

const sizeOf = (plot) => `${plot.clientWidth} ${plot.clientHeight}`;

/** Plotly's own legend would take a third of a small chart. */
function legend(chart) {
  const coloured = chart.traces.filter((trace) => ["line", "dotted"].includes(trace.look));
  const entries = chart.traces.filter((trace) => trace.name).map((trace) => {
    const number = coloured.indexOf(trace);
    const isStretch = trace.look === "mark" && trace.x[0] !== trace.x[1];
    const look = isStretch ? `stretch ${chart.is_sure ? "pass" : "incomplete"}` : trace.look;
    const swatch = make("i", { className: look });
    if (number >= 0) swatch.style.color = `var(--${CURVES[number % CURVES.length]})`;
    if (number >= CURVES.length) swatch.style.borderTopStyle = "dashed";
    return [trace.name, make("span", {}, swatch, trace.name)];
  });
  return [...new Map(entries).values(), chart.note && make("span", {}, chart.note)].filter(Boolean);
}

// A chart is drawn once it is in sight, so that those further down do not hold up the first ones.
function drawIfDue(plot) {
  const { top, bottom, width } = plot.getBoundingClientRect();
  if (!width || !plot.chart) return;
  const { chart, size, ink } = plot.drawn ?? {};
  const isDue = chart !== plot.chart || size !== sizeOf(plot) || ink !== palette().ink;
  const isInSight = top < innerHeight && bottom > 0;
  if (isDue && isInSight) draw(plot, plot.chart);
  plot.classList.toggle("undrawn", isDue && !isInSight); // its old curves must not show
}

const drawAll = () => document.querySelectorAll(".graph").forEach(drawIfDue);
const sight = new IntersectionObserver((entries) => entries.forEach(({ target }) => drawIfDue(target)));
const size = new ResizeObserver((entries) => entries.forEach(({ target }) => drawIfDue(target)));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);

export function drawCharts(holder, charts) {
  const cards = [...holder.querySelectorAll(".chart")];
  for (const card of cards.splice(charts.length)) {
    for (const observer of [sight, size]) observer.unobserve(card.lastChild);
    Plotly.purge(card.lastChild);
    card.remove();
  }
  while (cards.length < charts.length) {
    const plot = make("div", { className: "graph" });
    cards.push(holder.appendChild(make("figure", { className: "chart card" }, make("figcaption"), plot)));
    for (const observer of [sight, size]) observer.observe(plot);
  }
  cards.forEach((card, place) => {
    card.firstChild.replaceChildren(make("b", {}, charts[place].title), ...legend(charts[place]));
    card.lastChild.chart = charts[place];
  });
  cards.forEach((card) => drawIfDue(card.lastChild));
}
