// Draws a Grafana dashboard: its variables as filters, and its panels on the same grid.

import { fetchRows, filters, oneAtATime } from "./api.js";
import { element } from "./dom.js";
import { openFilters, usedAs } from "./filters.js";
import { openPanel } from "./panel.js";

/** The keys of the address that the user has just changed, whose results may lie below the screen.
 * @type {string[]}
 */
let changed = [];

/** For a link that leads to the page that it is on.
 * @param {URLSearchParams} before
 */
export function revealChangesSince(before) {
  const now = filters();
  changed =
    before.get("page") === now.get("page") ? [...now.keys()].filter((key) => now.get(key) !== before.get(key)) : [];
}

/** Returns the function that brings it up to date.
 * @param {HTMLElement} content @param {Dashboard} dashboard
 */
export function openDashboard(content, dashboard) {
  const path = (/** @type {string | number} */ name) => `dashboards/${dashboard.uid}/${name}`;
  const grid = element("div", { class: "grid" });
  const form = openFilters(dashboard, (control) => {
    if (control.type === "text") changed = [control.name];
    refresh();
  });
  /** @type {Scene} */
  let scene = { values: filters(), narrowing: [], marks: [] };
  const folded = foldedPanels(dashboard);
  const panels = dashboard.panels.map((panel) => openPanel(grid, path(panel.id), panel, () => scene, folded.set));

  const refresh = oneAtATime(async () => {
    const narrowing = await form.renew();
    const values = filters();
    const marks = await Promise.all(dashboard.annotations.list.map(({ name }) => fetchRows(path(name), values)));
    if (!grid.isConnected) return;
    scene = { values, narrowing, marks: marks.flatMap(({ rows }) => rows ?? []) };
    const [keys, drawn] = [changed.splice(0), panels.map((panel) => panel.refresh())];
    if (keys.length === 0) return;
    await Promise.all(drawn);
    const result = panels.find(({ box, uses }) => !box.hidden && keys.some((key) => uses(usedAs(key))));
    result?.box.scrollIntoView({ block: "nearest" });
  });
  content.append(...form.elements, grid, folded.line);
  return refresh;
}

/** One line in the place of the panels that the data cannot fill. It opens to say what each needs.
 * @param {Dashboard} dashboard
 */
function foldedPanels({ uid, panels }) {
  const [summary, list] = [element("summary"), element("div")];
  const line = element("details", { class: "folded", hidden: "" }, summary, list);
  /** @type {Map<Panel, string | undefined>} */
  const needs = new Map();
  const nameOf = (/** @type {Panel} */ { title }) => title.split(" · ")[0];
  /** @param {Panel} panel @param {string} [need] */
  const set = (panel, need) => {
    if (need === needs.get(panel)) return;
    needs.set(panel, need);
    const empty = panels.filter((panel) => needs.get(panel));
    const isAll = empty.length === panels.length;
    // If the video, channel or tag that the page is about is unknown, the first panel says so, and that is the only reason.
    const listed = isAll && filters().has(uid.replace("tubeflow-", "var-")) ? [panels[0]] : empty;
    summary.textContent = `Nothing to show: ${listed.map(nameOf).join(", ")}`;
    list.replaceChildren(...listed.map((panel) => element("p", {}, `${nameOf(panel)}: ${needs.get(panel)}`)));
    [line.hidden, line.open] = [empty.length === 0, isAll];
  };
  return { line, set };
}
