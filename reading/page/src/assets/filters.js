// A dashboard's variables and its period, as a form. The address holds their values, and is the only place that does.

import { fetchRows, filters, setFilter } from "./api.js";
import { dayControls, dayOf } from "./days.js";
import { element, labelled } from "./dom.js";

export const PERIOD = "$__timeFilter";
const HIDDEN = 2;

/** The text in a query that uses this key of the address.
 * @param {string} key
 */
export const usedAs = (key) => (key.startsWith("var-") ? `{${key.slice("var-".length)}:` : PERIOD);

/** @param {Dashboard} dashboard @param {(control: HTMLInputElement | HTMLSelectElement) => void} onChange */
export function openFilters(dashboard, onChange) {
  const form = element("form", { "aria-label": "Filters" });
  const remarks = element("div", { class: "remarks", role: "status" });
  /** @type {ReturnType<typeof openChoice>[]} */
  const choices = [];
  // The study is chosen above the form, for all pages.
  for (const variable of dashboard.templating.list.filter(({ name, hide }) => hide !== HIDDEN && name !== "study")) {
    const { type, name, label } = variable;
    if (type === "query") choices.push(openChoice(form, remarks, dashboard.uid, variable));
    if (type === "textbox") form.append(labelled(label, input(`var-${name}`, "text"), name !== "beside"));
  }
  const hasPeriod = dashboard.panels.some((panel) => panel.targets[0].rawSql.includes(PERIOD));
  if (hasPeriod) form.append(labelled("From", input("from", "date")), labelled("To", input("to", "date")));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => {
    const control = /** @type {HTMLInputElement | HTMLSelectElement} */ (target);
    if (!control.name) return;
    setFilter(control.name, control instanceof HTMLSelectElement ? control.value : control.value.trim());
    remarks.replaceChildren();
    onChange(control);
  });

  /** Renews the lists, each after those that it may depend on. Returns the filters that are not at their defaults. */
  const renew = async () => {
    for (const choice of choices) await choice.renew();
    return [...choices.flatMap((choice) => choice.narrowing()), ...(hasPeriod ? period() : [])];
  };
  return { elements: form.elements.length > 0 ? [form, remarks] : [], renew };
}

/** @param {string} name @param {string} type */
const input = (name, type) => element("input", { name, type, value: filters().get(name) ?? "" });

/** @returns {Narrowing[]} */
function period() {
  const [from, to] = ["from", "to"].map((name) => filters().get(name));
  const inWords = from && to && from > to ? "a period whose From is later than its To" : "this period";
  return from || to ? [{ usedAs: PERIOD, inWords, undone: { from: "", to: "" } }] : [];
}

/** @param {HTMLElement} form @param {HTMLElement} remarks @param {string} uid @param {Variable} variable */
function openChoice(form, remarks, uid, { name, label }) {
  const select = element("select", { name: `var-${name}` });
  const days = name === "day" ? dayControls(select) : undefined;
  form.append(labelled(label, select), ...(days?.controls ?? []));
  // A shared address should show the same day tomorrow, so `latest` is no default here.
  const initial = () => (days && dayOf(select.options[0])) ?? select.options[0]?.value ?? "";
  let isFromAddress = true;

  const renew = async () => {
    const { rows } = await fetchRows(`dashboards/${uid}/${name}`, filters());
    if (!rows || !select.isConnected) return;
    const options = rows.map(([value, text]) => element("option", { value: value ?? "" }, text ?? value ?? ""));
    if (options.map(({ outerHTML }) => outerHTML).join("") !== select.innerHTML) select.replaceChildren(...options);
    if (options.length === 0) return;
    // Read only now, since the user may have chosen again while the answer was on its way.
    const wanted = filters().get(select.name) ?? "";
    const values = options.map(({ value }) => value);
    const found = values.includes(wanted)
      ? wanted
      : values.find((value) => value.toLowerCase() === wanted.toLowerCase());
    select.value = found ?? initial();
    if (wanted && !found && isFromAddress) {
      remarks.append(element("p", {}, `${label} has no choice “${wanted}”, so this shows ${select.value}.`));
    }
    isFromAddress = false;
    if (select.value !== wanted) setFilter(select.name, select.value);
    days?.update();
  };

  /** @returns {Narrowing[]} */
  const narrowing = () => {
    const inWords = `the ${label.toLowerCase()} ${select.value}`;
    return select.value === initial()
      ? []
      : [{ usedAs: usedAs(select.name), inWords, undone: { [select.name]: initial() } }];
  };
  return { renew, narrowing };
}
