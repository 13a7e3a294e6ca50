// Builds elements. A string only ever becomes text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {string} selector */
export function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {Element} control */
const identity = (control) => control.getAttribute("href") ?? control.textContent;

/** Replaces what is in `parent`, keeping its scroll position and the link or button that has the focus.
 * @param {HTMLElement} parent
 * @param {Node} content
 */
export function show(parent, content) {
  const { scrollTop, scrollLeft } = parent;
  const focused = /** @type {HTMLElement | null} */ (parent.querySelector(":scope :is(a, button):focus"));
  const alike = () =>
    [.../** @type {NodeListOf<HTMLElement>} */ (parent.querySelectorAll("a, button"))].filter(
      (control) => focused && identity(control) === identity(focused),
    );
  const place = focused ? alike().indexOf(focused) : 0;
  if (parent.classList.contains("js-plotly-plot")) Plotly.purge(parent);
  parent.classList.remove("js-plotly-plot");
  parent.replaceChildren(content);
  parent.scrollTo(scrollLeft, scrollTop);
  if (focused) (alike()[place] ?? alike()[0] ?? parent).focus({ preventScroll: true });
}

/** Some browsers do not report the end of a press on a scroll bar. */
const LONGEST_PRESS = 5000;
/** @type {Promise<unknown>} */
let press = Promise.resolve();
document.addEventListener("pointerdown", () => {
  press = new Promise((end) => {
    setTimeout(end, LONGEST_PRESS);
    // The click follows the release.
    for (const name of ["pointerup", "pointercancel"])
      addEventListener(name, () => setTimeout(end, 50), { once: true });
  });
});

/** Waits while the pointer is down. An element that was replaced meanwhile would get no click. */
export const endOfPress = () => press;

/** @param {string} text */
export const note = (text) => element("p", { class: "note" }, text);

/** @param {string} text */
export const problem = (text) => element("pre", { class: "note", role: "alert" }, text);

/** A titled box on the grid. Without a height it fits its content. What follows a dot in its title is a remark.
 * @param {{ title: string, description?: string, width: number, height?: number }} shape
 */
export function card({ title, description, width, height }) {
  const [name, ...remarks] = title.split(" · ");
  const body = element("div", { class: "body", tabindex: "0", role: "group", "aria-label": name }, note("Loading…"));
  const ignoresPeriod = element("small", { hidden: "" }, " · ignores the period");
  const line = element("h2", {}, name, ...remarks.map((remark) => element("small", {}, ` · ${remark}`)), ignoresPeriod);
  const heading = element("div", {}, line, ...(description ? [element("p", {}, description)] : []));
  const footer = element("footer", { role: "status" });
  const download = element(
    "a",
    { hidden: "", download: `${name}.csv`, "aria-label": `Download ${name} as CSV` },
    "CSV",
  );
  download.addEventListener("click", (event) => {
    event.preventDefault();
    save(download, footer);
  });
  const attributes = { class: height ? "panel" : "panel fitted", style: `--width: ${width}; --height: ${height}` };
  const box = element("section", attributes, element("header", {}, heading, download), body, footer);
  return { box, body, download, footer, ignoresPeriod };
}

/** A browser would only say that a download has failed, and not why.
 * @param {HTMLAnchorElement} link @param {HTMLElement} footer
 */
async function save(link, footer) {
  const before = footer.textContent;
  footer.textContent = "Preparing the CSV…";
  try {
    const response = await fetch(link.href);
    if (!response.ok) throw Error((await response.json()).error);
    const file = URL.createObjectURL(await response.blob());
    element("a", { href: file, download: link.download }).click();
    URL.revokeObjectURL(file);
    footer.textContent = before;
  } catch (error) {
    footer.textContent = `There is no CSV: ${error instanceof Error ? error.message : error}`;
  }
}

/** @param {string} text @param {HTMLElement} control @param {boolean} isWide */
export const labelled = (text, control, isWide = false) =>
  element("label", isWide ? { class: "wide" } : {}, text, control);
