// Grafana's bar chart, time series and XY chart panels, drawn with Plotly.

import { element } from "./dom.js";
import { address, fieldOf } from "./fields.js";
import { isNumber } from "./format.js";

/** @param {string} name */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Plotly reads a subset of HTML in every label.
 * @param {Cell} text
 */
export const plain = (text) => (text ?? "").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** A chart grows when the panel beside it folds away. */
const sizes = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    if (!target.isConnected) sizes.unobserve(target);
    else if (target.classList.contains("js-plotly-plot") && target.clientWidth > 0) Plotly.Plots.resize(target);
  }
});

/** @param {HTMLElement} body @param {object[]} traces @param {object} layout */
export function plot(body, traces, layout) {
  if (!body.classList.contains("js-plotly-plot")) {
    body.replaceChildren();
    sizes.observe(body);
  }
  const common = {
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    colorway: [colour("accent"), colour("second"), "#2f9e44", "#ae3ec9", "#1098ad", "#868e96"],
    font: { family: getComputedStyle(body).fontFamily, size: 11.5, color: colour("muted") },
    hoverlabel: { bgcolor: colour("card"), bordercolor: colour("line"), font: { color: colour("text") } },
    margin: { l: 16, r: 20, t: 6, b: 16 },
    showlegend: false,
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    // Keeps the user's zoom when new data comes.
    uirevision: location.search,
    // On a touch screen, a drag should scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  Plotly.react(body, traces, { ...common, ...layout }, { displayModeBar: false });
}

/** Makes each point whose `customdata` is an address a link. Call it after `plot`.
 * @param {HTMLElement} body
 */
export function linkPoints(body) {
  const chart = /** @type {any} */ (body);
  chart.removeAllListeners("plotly_click");
  chart.on("plotly_click", (/** @type {{ points: { customdata?: string }[] }} */ { points }) => {
    const href = points.find(({ customdata }) => customdata)?.customdata;
    if (href) body.appendChild(element("a", { href })).click();
  });
}

/** @param {object} more */
const axis = (more) => ({
  automargin: true,
  gridcolor: colour("line"),
  zeroline: false,
  ticklabelstandoff: 5,
  ...more,
});

/** @param {Field} field @param {object} more @param {boolean} hasFractions */
function valueAxis({ unit, custom }, more = {}, hasFractions = false) {
  const scale = custom?.scaleDistribution ? { type: "log", dtick: 1 } : { rangemode: "tozero" };
  const format =
    unit === "percentunit" ? { tickformat: "~%", hoverformat: ".1%" } : { hoverformat: ",.3~f", minexponent: 3 };
  // Below 1, Plotly would write 0.001 as "1m", and round smaller ticks to 0.
  return axis({ ...scale, ...format, ...(hasFractions && { tickformat: ",~g" }), ...more });
}

/** @param {Cell[][]} rows @param {number} at */
const numbers = (rows, at) => rows.map((row) => (row[at] === null ? null : Number(row[at])));

/** @type {Draw} */
export function barchart(body, { columns, rows }, look) {
  const [along, across] = look.options.orientation === "horizontal" ? ["y", "x"] : ["x", "y"];
  // Bars stand at numbered places, since two of them may have one name.
  const places = rows.map((_, place) => place);
  const names = rows.map(([name]) => plain(name && name.length > 32 ? `${name.slice(0, 31)}…` : name));
  const traces = columns.slice(1).map(({ name }, index) => ({
    type: "bar",
    name,
    orientation: along === "y" ? "h" : "v",
    [along]: places,
    [across]: numbers(rows, index + 1),
    customdata: names,
    hovertemplate: `%{customdata}<br>${name}: %{${across}}<extra></extra>`,
    marker: { cornerradius: 3 },
  }));
  const step = along === "y" ? 1 : Math.ceil(rows.length / 13);
  const ticks = places.filter((place) => place % step === 0);
  const labels = { tickvals: ticks, ticktext: ticks.map((place) => names[place]), showgrid: false, fixedrange: true };
  plot(body, traces, {
    [`${along}axis`]: axis({ ...labels, autorange: along === "y" ? "reversed" : true }),
    [`${across}axis`]: valueAxis(fieldOf(look, columns[1].name), { fixedrange: true }),
    bargap: 0.3,
    showlegend: traces.length > 1,
  });
}

/** It breaks where it has no value for longer than `insertNulls`.
 * @param {Cell} name @param {Cell[][]} rows @param {number} at @param {Field} field
 */
function line(name, rows, at, { custom }) {
  const known = rows.filter((row) => row[at] !== null);
  const isAfterGap = (/** @type {number} */ place) =>
    Date.parse(known[place][0] ?? "") - Date.parse(known[place - 1]?.[0] ?? "") > (custom?.insertNulls ?? Infinity);
  const points = known.flatMap((row, place) => (isAfterGap(place) ? [row.with(at, null), row] : [row]));
  const [x, y] = [points.map(([time]) => time), numbers(points, at)];
  const mode = custom?.drawStyle === "points" ? "markers" : known.length > 60 ? "lines" : "lines+markers";
  return { name: plain(name), mode, x, y, line: { width: 1.8, shape: custom?.lineInterpolation ? "hv" : "linear" } };
}

/** The columns of a usual range are drawn as a band, or as a bar if it is known at only one time.
 * @param {string} name @param {Column[]} columns @param {Cell[][]} rows
 */
function rangeStyle(name, columns, rows) {
  const [low, high] = ["Usual low", "Usual high"].map((wanted) => columns.findIndex(({ name }) => name === wanted));
  const known = rows.filter((row) => row[low] !== null);
  const [edge, band] = [{ mode: "lines", line: { width: 0 }, zorder: -1 }, "#868e9633"];
  if (name === "Usual") {
    return {
      mode: known.length === 1 ? "markers" : "lines",
      line: { width: 1.2, dash: "dash", color: colour("muted") },
    };
  }
  if (name === "Usual low") return { ...edge, showlegend: false };
  if (name === "Usual high" && known.length === 1) {
    const [x, y] = [[known[0][0], known[0][0]], [low, high].map((at) => Number(known[0][at]))];
    return { ...edge, name: "Usual range", x, y, line: { width: 18, color: band } };
  }
  if (name === "Usual high") return { ...edge, name: "Usual range", fill: "tonexty", fillcolor: band };
  return name === "Forecast" ? { marker: { color: colour("second"), size: 9, symbol: "diamond" } } : {};
}

/** For a column whose points are links: each has its row's title, and its address.
 * @param {Rows} answer @param {number} at @param {Field} field
 */
function linkStyle({ columns, rows }, at, { links }) {
  if (!links) return {};
  const [known, title] = [rows.filter((row) => row[at] !== null), columns.findIndex(({ name }) => name === "Title")];
  return {
    text: known.map((row) => plain(row[title])),
    customdata: known.map((row) => address(links[0].url, columns, row)),
    hovertemplate: "%{text}<br>%{y:,} views<extra></extra>",
  };
}

/** The rows have a time, and a value for each line. With a column `metric`, each of its texts has a line of its own.
 * @type {Draw}
 */
export function timeseries(body, answer, look, scene) {
  const { columns, rows } = answer;
  const [isNamed, field] = [columns[1].name === "metric", look.fieldConfig.defaults];
  const ofName = (/** @type {Cell} */ name) => rows.filter((row) => row[1] === name);
  const ofColumn = (/** @type {Column} */ { name }, /** @type {number} */ at) => ({
    ...line(name, rows, at, field),
    ...rangeStyle(name, columns, rows),
    ...linkStyle(answer, at, fieldOf(look, name)),
  });
  const traces = isNamed
    ? [...new Set(rows.map(([, name]) => name))].map((name) => line(name, ofName(name), 2, field))
    : columns.flatMap((column, at) => (isNumber(column) ? [ofColumn(column, at)] : []));
  const [first, last] = [rows[0][0] ?? "", rows[rows.length - 1][0] ?? ""];
  const marks = (scene?.marks ?? []).filter(([time]) => time && first <= time && time <= last);
  const alerts = marks.filter(([, , kind]) => kind);
  plot(body, [...traces, ...(alerts.length > 0 ? [alertMarkers(alerts)] : [])], {
    // A single time would otherwise get an axis of milliseconds.
    xaxis: axis({ type: "date", showgrid: false, ...(first === last && { range: daysAround(first) }) }),
    // Steps are a running total, whose changes would be flat on an axis from zero.
    yaxis: valueAxis(field, {
      dtick: undefined,
      ...(field.custom?.scaleDistribution && { tickformat: ",d", nticks: 6 }),
      ...(field.custom?.lineInterpolation && { rangemode: "normal" }),
    }),
    yaxis2: { overlaying: "y", visible: false, fixedrange: true, range: [0, 1] },
    hovermode: field.custom?.drawStyle === "points" ? "closest" : "x",
    showlegend: isNamed || traces.length > 1,
    shapes: marks.filter(([, , kind]) => !kind).map(([time, text], place) => mark(time, text, place)),
  });
  linkPoints(body);
}

/** Small triangles along the upper edge.
 * @param {Cell[][]} alerts
 */
const alertMarkers = (alerts) => ({
  name: "Alerts",
  mode: "markers",
  x: alerts.map(([time]) => time),
  y: alerts.map(() => 0.98),
  yaxis: "y2",
  text: alerts.map(([, summary]) => plain(summary).replace(/(.{50}\S*) /g, "$1<br>")),
  hovertemplate: "%{text}<extra></extra>",
  marker: { symbol: "triangle-down", size: 8, color: colour("bad") },
});

/** @param {string} time */
const daysAround = (time) => [-3, 3].map((days) => new Date(Date.parse(time) + days * 86_400_000).toISOString());

/** A dotted line across a chart. Each label is a line below the one before, so that none overlap on a narrow chart.
 * @param {Cell} time @param {Cell} text @param {number} place
 */
const mark = (time, text, place) => ({
  type: "line",
  x0: time,
  x1: time,
  yref: "paper",
  y0: 0,
  y1: 1,
  layer: "below",
  line: { color: colour("muted"), width: 1, dash: "dot" },
  label: {
    text: " <br>".repeat(place) + plain(text),
    textposition: "end",
    textangle: 0,
    xanchor: "left",
    yanchor: "top",
    font: { size: 10 },
  },
});

/** The first column is x. Each further one of numbers is a series, and one of text names the points.
 * @type {Draw}
 */
export function xychart(body, { columns, rows }, { fieldConfig }) {
  const series = columns.flatMap((column, at) => (at > 0 && isNumber(column) ? [at] : []));
  const [x, label] = [columns[0].name, columns.findIndex((column) => !isNumber(column))];
  const traces = series.map((at) => ({
    name: plain(columns[at].name),
    mode: "markers",
    x: numbers(rows, 0),
    y: numbers(rows, at),
    text: rows.map((row) => (row[label] ? `${plain(row[label])}<br>` : "")),
    hovertemplate: `%{text}${x}: %{x}<br>${plain(columns[at].name)}: %{y}<extra></extra>`,
    marker: { size: 5, opacity: 0.6 },
  }));
  const axisOf = (/** @type {number[]} */ places) => {
    const hasFractions = places.some((at) => numbers(rows, at).some((value) => value && value < 1));
    const text = places.length === 1 ? columns[places[0]].name : "";
    return valueAxis(fieldConfig.defaults, { title: { text, standoff: 8 } }, hasFractions);
  };
  plot(body, traces, { xaxis: axisOf([0]), yaxis: axisOf(series), showlegend: series.length > 1 });
}
