// Grafana's table and stat panels.

import { fetchJson } from "./api.js";
import { element, show } from "./dom.js";
import { address, fieldOf } from "./fields.js";
import { formatCell, isNumber } from "./format.js";

/** An id that --id-from has made, which YouTube does not know. */
const STAND_IN = /^[0-9A-Za-z]{9}--$/;

/** Null unless tubeflow was started with --thumbnails.
 * @type {unknown}
 */
const thumbnailHost = await fetchJson("thumbnail_host");

/** The column that the user has sorted each table by, and 1 for rising or -1 for falling. It outlasts new rows.
 * @type {WeakMap<HTMLElement, { at: number, direction: number }>}
 */
const orders = new WeakMap();

/** A press on a column's name sorts the rows, and gives `body` the event `sort`. A column without any value is left out.
 * @type {Draw}
 */
export function table(body, answer, look, scene) {
  const { columns, rows } = answer;
  const fields = columns.map(({ name }) => fieldOf(look, name));
  const shown = [...columns.keys()].filter(
    (at) => !fields[at].custom?.hideFrom?.viz && rows.some((row) => row[at] !== null),
  );
  const videoAt = columns.findIndex(({ name }) => name === "Video");

  const order = orders.get(body);
  const heads = shown.map((at) => {
    const [column, direction] = [columns[at], order?.at === at ? order.direction : 0];
    const button = element("button", { type: "button" }, column.name);
    button.addEventListener("click", () => {
      orders.set(body, { at, direction: -direction || (isNumber(column) ? -1 : 1) });
      table(body, answer, look, scene);
      body.dispatchEvent(new Event("sort"));
    });
    const sorted = ["descending", "none", "ascending"][direction + 1];
    return element("th", { scope: "col", class: isNumber(column) ? "number" : "", "aria-sort": sorted }, button);
  });
  const lines = (order ? sortedBy(rows, columns[order.at], order) : rows).slice(0, answer.shown).map((row) => {
    const cells = shown.map((at) => {
      const made = tableCell(row[at], columns[at], fields[at], (url) => address(url, columns, row, scene?.values));
      if (columns[at].name === "Title" && typeof thumbnailHost === "string" && !STAND_IN.test(`${row[videoAt]}`)) {
        made.prepend(
          element("img", { src: `${thumbnailHost}/vi/${row[videoAt]}/default.jpg`, alt: "", loading: "lazy" }),
        );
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

/** A small line through the numbers.
 * @param {number[]} values
 */
function curve(values) {
  const [width, height] = [64, 18];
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

/** Counts are written out, where Grafana shortens them.
 * @param {Cell} cell @param {Column} column @param {Field} field @param {(url: string) => string} fill
 */
function tableCell(cell, column, field, fill) {
  const { cellOptions, wrapText, minWidth = 0 } = field.custom ?? {};
  if (cellOptions?.type === "sparkline") return element("td", {}, cell ? curve(JSON.parse(cell)) : "");
  const text = formatCell(cell, column, field.unit === "short" ? {} : field);
  const [number, link] = [Number(cell), field.links?.[0]];
  /** @type {Record<string, string>} */
  let layout = { class: isNumber(column) ? "number" : "" };
  if (column.kind === "Text" && (minWidth || link)) layout = { class: minWidth >= 200 ? "long" : "name", dir: "auto" };
  if (wrapText && column.name !== "Title") layout = { class: "long prose", dir: "auto" };
  if (cell !== null && link) {
    const href = fill(link.url);
    return element(
      "td",
      layout,
      element("a", link.targetBlank ? { href, target: "_blank", rel: "noopener" } : { href }, text),
    );
  }
  if (column.name === "Move" && number !== 0) {
    return element(
      "td",
      { class: `number ${number > 0 ? "up" : "down"}` },
      `${number > 0 ? "▲" : "▼"} ${Math.abs(number)}`,
    );
  }
  if (cellOptions?.type === "color-background") {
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
