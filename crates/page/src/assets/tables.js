// Grafana's table and stat panels.

import { fetchJson } from "./api.js";
import { element, show } from "./dom.js";
import { formatCell, isNumber } from "./format.js";

/** Columns of these names take the room that is left, and are cut to it. */
const LONG = ["Title", "title", "Source", "Channel", "channel", "Tag", "Word", "tags", "From", "To"];
const PROSE = ["About", "Alert", "Topic", "Topics"];
/** A column of these names takes over the link of the video's id, which is then not shown. */
const NAMES_OF_VIDEOS = ["Title", "title", "Alert"];
const IDS = ["Video", "video_id"];

/** Null unless tubeflow was started with --thumbnails.
 * @type {unknown}
 */
const thumbnailHost = await fetchJson("thumbnail_host");

/** The column that the user has sorted each table by, and 1 for rising or -1 for falling. It outlasts new rows.
 * @type {WeakMap<HTMLElement, { at: number, direction: number }>}
 */
const orders = new WeakMap();

/** @type {Draw} */
export function table(body, answer, look, scene) {
  const { columns, rows } = answer;
  const [nameAt, idAt] = [NAMES_OF_VIDEOS, IDS].map((names) => columns.findIndex(({ name }) => names.includes(name)));
  const hasName = nameAt >= 0 && idAt >= 0;
  const hasCurves = (/** @type {number} */ at) => rows.some((row) => row[at]?.includes(" "));
  const shown = [...columns.keys()].filter(
    (at) => !(hasName && at === idAt) && (columns[at].name !== "Curve" || hasCurves(at)),
  );

  const order = orders.get(body);
  const heads = shown.map((at) => {
    const [column, direction] = [columns[at], order?.at === at ? order.direction : 0];
    const button = element("button", { type: "button" }, column.name);
    button.addEventListener("click", () => {
      orders.set(body, { at, direction: -direction || (isNumber(column) ? -1 : 1) });
      table(body, answer, look, scene);
      body.querySelectorAll("button")[shown.indexOf(at)].focus({ preventScroll: true });
    });
    const sorted = ["descending", "none", "ascending"][direction + 1];
    return element("th", { scope: "col", class: isNumber(column) ? "number" : "", "aria-sort": sorted }, button);
  });
  const lines = (order ? sortedBy(rows, columns[order.at], order) : rows).map((row) => {
    const fill = (/** @type {string} */ url) => address(url, columns, row, scene?.values);
    const cells = shown.map((at) => {
      const isName = hasName && at === nameAt;
      const linked = columns[isName ? idAt : at].name;
      const made = tableCell(
        isName ? (row[at] ?? row[idAt]) : row[at],
        columns[at],
        look.fieldConfig.defaults,
        linked,
        fill,
      );
      if (isName && typeof thumbnailHost === "string") {
        made.prepend(element("img", { src: `${thumbnailHost}/vi/${row[idAt]}/default.jpg`, alt: "", loading: "lazy" }));
      }
      return made;
    });
    return element("tr", {}, ...cells);
  });
  show(body, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...lines)));
}

/** Empty cells come last either way.
 * @param {Cell[][]} rows @param {Column} column @param {{ at: number, direction: number }} order
 */
function sortedBy(rows, column, { at, direction }) {
  return [...rows].sort(({ [at]: a }, { [at]: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return direction * (isNumber(column) ? Number(a) - Number(b) : a.localeCompare(b));
  });
}

/** A small line through numbers that are between spaces.
 * @param {string} text
 */
function curve(text) {
  const [width, height, values] = [64, 18, text.split(" ").map(Number)];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const point = (/** @type {number} */ value, /** @type {number} */ place) =>
    `${(place / (values.length - 1)) * width},${height - ((value - least) / (most - least || 1)) * height}`;
  const [picture, line] = ["svg", "polyline"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  picture.setAttribute("viewBox", `-1 -1 ${width + 2} ${height + 2}`);
  picture.setAttribute("class", "curve");
  line.setAttribute("points", values.map(point).join(" "));
  picture.append(line);
  return picture;
}

/** Puts a row's cells and the dashboard's variables into one of Grafana's links, and leads it to this page.
 * @param {string} url @param {Column[]} columns @param {Cell[]} row @param {URLSearchParams} [values]
 */
function address(url, columns, row, values) {
  const filled = url.replace(/\$\{(?:__data\.fields\["(.+?)"\]|(\w+))\}/g, (_, column, variable) => {
    const value = column ? row[columns.findIndex(({ name }) => name === column)] : values?.get(`var-${variable}`);
    return encodeURIComponent(value ?? "");
  });
  return filled.replace(/^\/d\/tubeflow-(\w+)\?/, "?page=$1&");
}

/** `linked` is the column whose link this cell has.
 * @param {Cell} cell @param {Column} column @param {Field} field @param {string} linked
 * @param {(url: string) => string} fill
 */
function tableCell(cell, column, field, linked, fill) {
  if (column.name === "Curve") return element("td", {}, cell?.includes(" ") ? curve(cell) : "");
  const text = formatCell(cell, column, field);
  /** @type {Record<string, string>} */
  let layout = { class: isNumber(column) ? "number" : "" };
  if (PROSE.includes(column.name)) layout = { class: "prose", dir: "auto" };
  if (LONG.includes(column.name)) layout = { class: "long", title: text, dir: "auto" };
  // Grafana puts a link on each cell of a row. Here it is on the cell whose value ends it.
  const link = field.links?.find(({ url }) => url.endsWith(`\${__data.fields["${linked}"]}`));
  if (cell !== null && link) {
    const href = fill(link.url);
    return element(
      "td",
      layout,
      element("a", link.targetBlank ? { href, target: "_blank", rel: "noopener" } : { href }, text),
    );
  }
  const number = Number(cell);
  if (column.name === "Move" && number !== 0) {
    return element(
      "td",
      { class: `number ${number > 0 ? "up" : "down"}` },
      `${number > 0 ? "▲" : "▼"} ${Math.abs(number)}`,
    );
  }
  if (field.custom?.cellOptions && isNumber(column)) {
    const colour = `var(${number < 0 ? "--second" : "--accent"}) ${Math.abs(number) * 55}%`;
    return element("td", { class: "number", style: `background: color-mix(in srgb, ${colour}, transparent)` }, text);
  }
  return element("td", layout, text);
}

/** @type {Draw} */
export function stat(body, { columns, rows }, { fieldConfig }) {
  const figures = columns.map((column, at) => {
    const value = formatCell(rows[0][at], column, fieldConfig.defaults);
    return element("div", {}, element("dt", {}, column.name), element("dd", { title: rows[0][at] ?? "" }, value));
  });
  show(body, element("dl", { class: "stats" }, ...figures));
}
