// Grafana's table and stat panels.

import { element, show } from "./dom.js";
import { formatCell, isNumber } from "./format.js";

/** Columns of these names take the room that is left, and are cut to it. */
const LONG = ["Title", "title", "Source", "Channel", "tags", "From", "To"];

/** @type {Draw} */
export function table(body, { columns, rows }, { fieldConfig }, scene) {
  const heads = columns.map((column) =>
    element("th", { scope: "col", class: isNumber(column) ? "number" : "" }, column.name),
  );
  const lines = rows.map((row) => {
    const fill = (/** @type {string} */ url) => address(url, columns, row, scene?.values);
    return element("tr", {}, ...row.map((cell, at) => tableCell(cell, columns[at], fieldConfig.defaults, fill)));
  });
  show(body, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...lines)));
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

/** @param {Cell} cell @param {Column} column @param {Field} field @param {(url: string) => string} fill */
function tableCell(cell, column, field, fill) {
  const text = formatCell(cell, column, field);
  // Grafana puts a link on each cell of a row. Here it is on the cell whose value it holds.
  const placeholder = `\${__data.fields["${column.name}"]}`;
  const link = field.links?.find(({ url }) => url.includes(placeholder));
  if (cell !== null && link) {
    const href = fill(link.url);
    return element(
      "td",
      { class: { Topic: "prose", Channel: "long" }[column.name] ?? "", dir: "auto" },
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
  if (["Alert", "Topics"].includes(column.name)) return element("td", { class: "prose", dir: "auto" }, text);
  if (LONG.includes(column.name)) return element("td", { class: "long", title: text, dir: "auto" }, text);
  return element("td", { class: isNumber(column) ? "number" : "" }, text);
}

/** @type {Draw} */
export function stat(body, { columns, rows }, { fieldConfig }) {
  const figures = columns.map((column, at) => {
    const value = formatCell(rows[0][at], column, fieldConfig.defaults);
    return element("div", {}, element("dt", {}, column.name), element("dd", { title: rows[0][at] ?? "" }, value));
  });
  show(body, element("dl", { class: "stats" }, ...figures));
}
