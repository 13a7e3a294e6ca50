// Writes values in Grafana's units.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {Column} column */
export const isNumber = (column) => column.kind === "Integer" || column.kind === "Decimal";

/** @param {number} number @param {Field} field @returns {string} */
export function formatNumber(number, { unit, decimals }) {
  if (unit === "percentunit") return `${formatNumber(100 * number, { decimals })}%`;
  if (unit?.startsWith("suffix:")) return formatNumber(number, { decimals }) + unit.slice("suffix:".length);
  if (unit === "short" && Math.abs(number) >= 1e4) return compact.format(number);
  const digits = decimals ?? (Number.isInteger(number) || Math.abs(number) >= 1000 ? 0 : 2);
  return number.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** @param {Cell} cell @param {Column} column @param {Field} field */
export function formatCell(cell, column, field) {
  if (cell === null) return "–";
  if (column.kind === "Time") return cell.replace("T", " ").replace(/( 00:00)?:\d\dZ$/, "");
  if (column.kind === "List") return JSON.parse(cell).join(", ");
  return isNumber(column) ? formatNumber(Number(cell), field) : cell;
}
