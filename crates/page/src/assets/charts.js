// Grafana's bar chart, time series and XY chart panels, drawn with Plotly.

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
export function barchart(body, { columns, rows }, { options, fieldConfig }) {
  const [along, across] = options.orientation === "horizontal" ? ["y", "x"] : ["x", "y"];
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
    [`${across}axis`]: valueAxis(fieldConfig.defaults, { fixedrange: true }),
    bargap: 0.3,
    showlegend: traces.length > 1,
  });
}

/** @param {Cell} name @param {Cell[][]} rows @param {number} at @param {Field} field */
function line(name, rows, at, { custom }) {
  const known = rows.filter((row) => row[at] !== null);
  const [x, y] = [known.map(([time]) => time), numbers(known, at)];
  const mode = custom?.drawStyle === "points" ? "markers" : known.length > 60 ? "lines" : "lines+markers";
  return { name: plain(name), mode, x, y, line: { width: 1.8, shape: custom?.lineInterpolation ? "hv" : "linear" } };
}

/** The columns of a usual range are drawn as a band. Grafana draws them as lines.
 * @param {string} name
 */
function rangeStyle(name) {
  const edge = { mode: "lines", line: { width: 0 }, zorder: -1 };
  if (name === "Usual") return { mode: "lines", line: { width: 1.2, dash: "dash", color: colour("muted") } };
  if (name === "Usual low") return { ...edge, showlegend: false };
  if (name === "Usual high") return { ...edge, name: "Usual range", fill: "tonexty", fillcolor: "#868e9633" };
  return name === "Forecast" ? { marker: { color: colour("second"), size: 9, symbol: "diamond" } } : {};
}

/** The rows have a time, and a value for each line. With a text before a single value, each text has a line of its own.
 * @type {Draw}
 */
export function timeseries(body, { columns, rows }, { fieldConfig }, scene) {
  const [isNamed, field] = [columns[1].kind === "Text", fieldConfig.defaults];
  const ofName = (/** @type {Cell} */ name) => rows.filter((row) => row[1] === name);
  const traces = isNamed
    ? [...new Set(rows.map(([, name]) => name))].map((name) => line(name, ofName(name), 2, field))
    : columns.slice(1).map(({ name }, index) => ({ ...line(name, rows, index + 1, field), ...rangeStyle(name) }));
  const [first, last] = [rows[0][0] ?? "", rows[rows.length - 1][0] ?? ""];
  const marks = (scene?.marks ?? []).filter(([time]) => time && first <= time && time <= last);
  plot(body, traces, {
    // A single time would otherwise get an axis of milliseconds.
    xaxis: axis({ type: "date", showgrid: false, ...(first === last && { range: daysAround(first) }) }),
    // Steps are a running total, whose changes would be flat on an axis from zero.
    yaxis: valueAxis(field, {
      dtick: undefined,
      ...(field.custom?.scaleDistribution && { tickformat: ",d", nticks: 6 }),
      ...(field.custom?.lineInterpolation && { rangemode: "normal" }),
    }),
    hovermode: "x",
    showlegend: isNamed || traces.length > 1,
    shapes: marks.map(([time, text], place) => mark(time, text, place)),
  });
}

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

/** @type {Draw} */
export function xychart(body, { columns, rows }, { fieldConfig }) {
  const [x, y] = columns.map(({ name }) => name);
  const trace = {
    mode: "markers",
    x: numbers(rows, 0),
    y: numbers(rows, 1),
    text: rows.map((row) => (row[2] ? `${plain(row[2])}<br>` : "")),
    hovertemplate: `%{text}${x}: %{x}<br>${y}: %{y}<extra></extra>`,
    marker: { size: 5, opacity: 0.6 },
  };
  const [xaxis, yaxis] = [x, y].map((text, at) => {
    const hasFractions = numbers(rows, at).some((value) => value && value < 1);
    return valueAxis(fieldConfig.defaults, { title: { text, standoff: 8 } }, hasFractions);
  });
  plot(body, [trace], { xaxis, yaxis });
}
