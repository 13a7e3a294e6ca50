// Grafana's table and stat panels.

import { element, show } from "./dom.js";
import { fieldOf, formatCell, isNumber } from "./format.js";

/** Columns of these names take the room that is left, and are cut to it. */
const LONG = ["Title", "title", "Source", "Channel", "tags"];

/** @type {Draw} */
export function table(body, { columns, rows }, { fieldConfig }) {
  const fields = columns.map((column) => fieldOf(fieldConfig, column));
  const heads = columns.map((column) =>
    element("th", { scope: "col", class: isNumber(column) ? "number" : "" }, column.name),
  );
  const lines = rows.map((row) =>
    element("tr", {}, ...row.map((cell, at) => tableCell(cell, columns[at], fields[at]))),
  );
  show(body, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...lines)));
}

/** @param {Cell} cell @param {Column} column @param {Field} field */
function tableCell(cell, column, field) {
  const text = formatCell(cell, column, field);
  const [link] = field.links ?? [];
  if (cell !== null && link) {
    const href = link.url
      .replace("${__value.raw}", encodeURIComponent(cell))
      .replace(/^\/d\/tubeflow-(\w+)\?/, "?page=$1&");
    return element(
      "td",
      {},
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
  if (field["custom.cellOptions"]) {
    const colour = `var(${number < 0 ? "--second" : "--accent"}) ${Math.abs(number) * 55}%`;
    return element("td", { class: "number", style: `background: color-mix(in srgb, ${colour}, transparent)` }, text);
  }
  if (LONG.includes(column.name)) return element("td", { class: "long", title: text, dir: "auto" }, text);
  return element("td", { class: isNumber(column) ? "number" : "" }, text);
}

/** @type {Draw} */
export function stat(body, { columns, rows }, { fieldConfig }) {
  const figures = columns.map((column, at) => {
    const value = formatCell(rows[0][at], column, fieldOf(fieldConfig, column));
    return element("div", {}, element("dt", {}, column.name), element("dd", { title: rows[0][at] ?? "" }, value));
  });
  show(body, element("dl", { class: "stats" }, ...figures));
}
