// Draws a Grafana dashboard: its variables as filters, and its panels on the same grid.

import { fetchRows, filters, oneAtATime, setFilter } from "./api.js";
import { barchart, timeseries, xychart } from "./charts.js";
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
  const controls = variables.map(({ type, name, label }) => {
    const control =
      type === "query" ? element("select") : element("input", { value: filters().get(`var-${name}`) ?? "" });
    control.name = `var-${name}`;
    form.append(labelled(label, control, type === "textbox" && name === "terms"));
    if (name === "day" && control instanceof HTMLSelectElement) form.append(...steps(control));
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
  const panels = dashboard.panels.map((panel) =>
    openPanel(grid, `dashboards/${dashboard.uid}/${panel.id}`, panel, () => scene),
  );

  const refresh = oneAtATime(async () => {
    const values = filters();
    for (const [index, control] of controls.entries()) {
      if (control instanceof HTMLSelectElement)
        await fill(control, `dashboards/${dashboard.uid}/${variables[index].name}`, values);
    }
    scene = { values, marks: (await marks).flatMap(({ rows }) => rows ?? []) };
    panels.forEach((refreshPanel) => refreshPanel());
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    const control = /** @type {HTMLInputElement} */ (target);
    setFilter(control.name, control instanceof HTMLSelectElement ? control.value : control.value.trim());
    refresh();
  });
  content.append(...(form.elements.length > 0 ? [form] : []), grid);
  return refresh;
}

/** Buttons that step through a list of days, which has the newest first.
 * @param {HTMLSelectElement} select
 */
function steps(select) {
  return Object.entries({ "← Earlier": 1, "Later →": -1 }).map(([text, step]) => {
    const button = element("button", { type: "button" }, text);
    button.addEventListener("click", () => {
      if (!select.options[select.selectedIndex + step]) return;
      select.selectedIndex += step;
      select.dispatchEvent(new Event("change", { bubbles: true }));
    });
    return button;
  });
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

/** @param {HTMLElement} grid @param {string} path @param {Panel} panel @param {() => Scene} currentScene */
function openPanel(grid, path, panel, currentScene) {
  const { title, description, gridPos } = panel;
  const own = {
    title,
    description,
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
    for (const { body, download, draw } of views) {
      download.href = `api/${path}?${query}&download`;
      download.hidden = !answer.rows?.length;
      if (answer.error) show(body, problem(answer.error));
      else if (answer.rows.length === 0) show(body, note(panel.fieldConfig.defaults.noValue ?? ""));
      else draw(body, answer, panel, scene);
    }
  });
}
