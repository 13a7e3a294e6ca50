// Draws a Grafana dashboard: its variables as filters, and its panels on the same grid.

import { fetchRows, filters, oneAtATime, setFilter } from "./api.js";
import { barchart, timeseries, xychart } from "./charts.js";
import { dayControls } from "./days.js";
import { card, element, labelled, note, problem, show } from "./dom.js";
import { EXTRAS } from "./extras.js";
import { stat, table } from "./tables.js";

/** @type {Record<string, Draw>} */
const PANELS = { stat, table, barchart, timeseries, xychart };

/** Returns the function that brings it up to date.
 * @param {HTMLElement} content @param {Dashboard} dashboard
 */
export function openDashboard(content, dashboard) {
  const form = element("form", { "aria-label": "Filters" });
  const grid = element("div", { class: "grid" });
  const variables = dashboard.templating.list.filter(({ type }) => type !== "datasource");
  let updateDays = () => {};
  const controls = variables.map(({ type, name, label }) => {
    const control =
      type === "query" ? element("select") : element("input", { value: filters().get(`var-${name}`) ?? "" });
    control.name = `var-${name}`;
    form.append(labelled(label, control, type === "textbox" && ["terms", "q"].includes(name)));
    if (name === "day" && control instanceof HTMLSelectElement) {
      const days = dayControls(control);
      form.append(...days.controls);
      updateDays = days.update;
    }
    return control;
  });
  if (dashboard.panels.some((panel) => panel.targets[0].rawSql.includes("$__timeFilter"))) {
    for (const [name, label] of [
      ["from", "From"],
      ["to", "To"],
    ]) {
      form.append(labelled(label, element("input", { type: "date", name, value: filters().get(name) ?? "" })));
    }
  }
  const marks = Promise.all(
    dashboard.annotations.list.map(({ name }) => fetchRows(`dashboards/${dashboard.uid}/${name}`)),
  );
  /** @type {Scene} */
  let scene = { values: filters(), marks: [] };
  const folded = foldedPanels(dashboard.panels);
  const panels = dashboard.panels.map((panel) =>
    openPanel(grid, `dashboards/${dashboard.uid}/${panel.id}`, panel, () => scene, folded.set),
  );

  const refresh = oneAtATime(async () => {
    const values = filters();
    for (const [index, control] of controls.entries()) {
      if (control instanceof HTMLSelectElement)
        await fill(control, `dashboards/${dashboard.uid}/${variables[index].name}`, values);
    }
    updateDays();
    scene = { values, marks: (await marks).flatMap(({ rows }) => rows ?? []) };
    panels.forEach((refreshPanel) => refreshPanel());
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    const control = /** @type {HTMLInputElement} */ (target);
    if (!control.name) return;
    setFilter(control.name, control instanceof HTMLSelectElement ? control.value : control.value.trim());
    refresh();
  });
  content.append(...(form.elements.length > 0 ? [form] : []), grid, folded.line);
  return refresh;
}

/** One line in the place of the panels that have no rows. It opens to say what each needs.
 * @param {Panel[]} panels
 */
function foldedPanels(panels) {
  const line = element("details", { class: "folded", hidden: "" });
  /** @type {Set<Panel>} */
  const empty = new Set();
  /** @param {Panel} panel @param {boolean} isEmpty */
  const set = (panel, isEmpty) => {
    if (isEmpty === empty.has(panel)) return;
    if (isEmpty) empty.add(panel);
    else empty.delete(panel);
    const listed = panels.filter((panel) => empty.has(panel));
    const needs = listed.map(({ title, fieldConfig }) => element("p", {}, `${title}: ${fieldConfig.defaults.noValue}`));
    line.replaceChildren(
      element("summary", {}, `Nothing to show: ${listed.map(({ title }) => title).join(", ")}`),
      ...needs,
    );
    line.hidden = empty.size === 0;
    line.open = empty.size === panels.length;
  };
  return { line, set };
}

/** Gives a variable its options, and its value in `values`: the one in the address, or else the first.
 * @param {HTMLSelectElement} select @param {string} path @param {URLSearchParams} values
 */
async function fill(select, path, values) {
  const options = ((await fetchRows(path, values)).rows ?? []).map(([option]) => option ?? "");
  const wanted = values.get(select.name) ?? "";
  // The first option may change while data comes in, and the user's view should not.
  const value = [wanted, select.value].find((option) => options.includes(option)) ?? options[0] ?? "";
  if (options.join("\n") !== [...select.options].map((option) => option.value).join("\n")) {
    select.replaceChildren(...options.map((option) => element("option", { value: option }, option)));
  }
  select.value = value;
  values.set(select.name, value);
}

/** @param {HTMLElement} grid @param {string} path @param {Panel} panel @param {() => Scene} currentScene
 * @param {(panel: Panel, isEmpty: boolean) => void} setEmpty
 */
function openPanel(grid, path, panel, currentScene, setEmpty) {
  const { title, description, gridPos } = panel;
  const own = {
    title,
    // An XY chart repeats this as its description, since Grafana shows it nowhere else.
    description: description === panel.fieldConfig.defaults.noValue ? undefined : description,
    width: gridPos.w,
    height: gridPos.h > 4 ? gridPos.h : undefined,
    draw: PANELS[panel.type],
  };
  const views = [...(Object.hasOwn(EXTRAS, title) ? [EXTRAS[title]] : []), own].map((view) => ({
    ...view,
    ...card(view),
  }));
  grid.append(...views.map(({ box }) => box));
  let shown = "";
  return oneAtATime(async () => {
    const scene = currentScene();
    const query = scene.values;
    const answer = await fetchRows(path, query);
    const state = JSON.stringify([answer, document.documentElement.dataset.theme, String(query)]);
    if (state === shown || !grid.isConnected) return;
    shown = state;
    const isEmpty = !answer.error && answer.rows.length === 0;
    setEmpty(panel, isEmpty);
    for (const { box, body, download, draw } of views) {
      box.hidden = isEmpty;
      download.href = `api/${path}?${query}&download`;
      download.hidden = !answer.rows?.length;
      if (answer.error) show(body, problem(answer.error));
      else if (isEmpty) show(body, note(panel.fieldConfig.defaults.noValue ?? ""));
      else draw(body, answer, panel, scene);
    }
  });
}
