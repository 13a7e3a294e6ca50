// Writes values in Grafana's units.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {Column} column */
export const isNumber = (column) => column.kind === "Integer" || column.kind === "Decimal";

/** @param {number} number @param {Field} field */
export function formatNumber(number, { unit, decimals }) {
  if (unit === "percentunit") return `${(number * 100).toFixed(1)}%`;
  if (unit === "sci") return number.toExponential(1);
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

/** A column's settings: the panel's defaults, and the overrides that match it.
 * @param {FieldConfig} config @param {Column} column @returns {Field}
 */
export function fieldOf(config, column) {
  const matching = config.overrides.filter(
    ({ matcher }) => matcher.options === (matcher.id === "byType" ? isNumber(column) && "number" : column.name),
  );
  const properties = matching.flatMap((override) => override.properties.map(({ id, value }) => [id, value]));
  return { ...config.defaults, ...Object.fromEntries(properties) };
}
