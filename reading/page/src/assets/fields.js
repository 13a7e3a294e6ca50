// What a panel says about one of its columns: Grafana's defaults and overrides, and its links.

/** @param {Look} look @param {string} column @returns {Field} */
export function fieldOf({ fieldConfig }, column) {
  /** @type {any} */
  const field = structuredClone(fieldConfig.defaults);
  const own = fieldConfig.overrides.filter(({ matcher }) => matcher.options === column);
  for (const { id, value } of own.flatMap(({ properties }) => properties)) {
    const path = id.split(".");
    const parent = path.slice(0, -1).reduce((object, key) => (object[key] ??= {}), field);
    parent[path[path.length - 1]] = value;
  }
  return field;
}

/** Puts a row's cells and the dashboard's variables into one of Grafana's links, and leads it to this page.
 * @param {string} url @param {Column[]} columns @param {Cell[]} row @param {URLSearchParams} [values]
 */
export function address(url, columns, row, values) {
  const filled = url.replace(/\$\{(?:__data\.fields\W+([\w ]+)|(\w+))[^}]*\}/g, (_, column, variable) => {
    const value = column ? row[columns.findIndex(({ name }) => name === column)] : values?.get(`var-${variable}`);
    return encodeURIComponent(value ?? "");
  });
  return filled.replace(/^\/d\/tubeflow-(\w+)\?/, "?page=$1&").replace(/&var-\w+=(?=&|$)/g, "");
}
