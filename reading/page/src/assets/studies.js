// The choice of a study, which holds for all pages. The address has it, as `var-study`.

import { fetchRows, filters, setFilter } from "./api.js";
import { element, find } from "./dom.js";

const KEY = "var-study";
const ALL = "All";

/** A link leads to the same study, unless it names one.
 * @param {string} address
 */
export function inChosenStudy(address) {
  const [wanted, study] = [new URLSearchParams(address), filters().get(KEY)];
  return study && !wanted.has(KEY) ? `${address}&${new URLSearchParams({ [KEY]: study })}` : address;
}

/** The part of the address that the status depends on. */
export const chosenStudy = () => new URLSearchParams({ [KEY]: filters().get(KEY) ?? "" });

/** Returns the function that renews its list. Without any study there is nothing to choose, and it stays hidden.
 * @param {() => void} onChange
 */
export function openStudyChoice(onChange) {
  const select = /** @type {HTMLSelectElement} */ (find("#study select"));
  select.addEventListener("change", () => {
    setFilter(KEY, select.value === ALL ? "" : select.value);
    onChange();
  });
  return async () => {
    const { rows } = await fetchRows("dashboards/tubeflow-overview/study");
    if (!rows) return;
    const wanted = filters().get(KEY) || ALL;
    // A study that is not there stays listed while it is chosen, so that the user can choose another.
    const names = [...new Set([...rows.map(([name]) => name ?? ""), wanted.toLowerCase() === "all" ? ALL : wanted])];
    if (names.join() !== [...select.options].map(({ value }) => value).join()) {
      select.replaceChildren(...names.map((name) => element("option", {}, name)));
    }
    select.value = names.includes(wanted) ? wanted : ALL;
    find("#study").hidden = names.length < 2;
  };
}

/** Gives columns the names that their overrides ask for, which are those of the studies that a panel compares.
 * @param {Rows} answer @param {Panel} panel @param {URLSearchParams} values @returns {[Rows, Look]}
 */
export function withDisplayNames(answer, panel, values) {
  const { defaults, overrides } = panel.fieldConfig;
  const shown = (/** @type {string} */ column) => {
    const own = overrides.filter(({ matcher }) => matcher.options === column).flatMap(({ properties }) => properties);
    const template = own.find(({ id }) => id === "displayName")?.value;
    return template ? String(template).replace(/\$\{(\w+)\}/, (_, name) => values.get(`var-${name}`) || ALL) : column;
  };
  const columns = answer.columns.map((column) => ({ ...column, name: shown(column.name) }));
  const renamed = overrides.map(({ matcher, properties }) => ({
    matcher: { options: shown(matcher.options) },
    properties,
  }));
  return [
    { ...answer, columns },
    { ...panel, fieldConfig: { defaults, overrides: renamed } },
  ];
}
