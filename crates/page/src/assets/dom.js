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

/** Replaces what is in `parent`, keeping its scroll position and the link that has the focus.
 * @param {HTMLElement} parent
 * @param {Node} content
 */
export function show(parent, content) {
  const { scrollTop, scrollLeft } = parent;
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("href") : null;
  if (parent.classList.contains("js-plotly-plot")) Plotly.purge(parent);
  parent.classList.remove("js-plotly-plot");
  parent.replaceChildren(content);
  parent.scrollTo(scrollLeft, scrollTop);
  [...parent.querySelectorAll("a")]
    .find((link) => link.getAttribute("href") === focused)
    ?.focus({ preventScroll: true });
}

/** @param {string} text */
export const note = (text) => element("p", { class: "note" }, text);

/** @param {string} text */
export const problem = (text) => element("pre", { class: "note", role: "alert" }, text);

/** A titled box on the grid. Without a height it fits its content.
 * @param {{ title: string, description?: string, width: number, height?: number }} shape
 */
export function card({ title, description, width, height }) {
  const body = element("div", { class: "body", tabindex: "0", role: "group", "aria-label": title }, note("Loading…"));
  const heading = element("div", {}, element("h2", {}, title), ...(description ? [element("p", {}, description)] : []));
  const download = element(
    "a",
    { hidden: "", download: `${title}.csv`, "aria-label": `Download ${title} as CSV` },
    "CSV",
  );
  const attributes = { class: height ? "panel" : "panel fitted", style: `--width: ${width}; --height: ${height}` };
  return { box: element("section", attributes, element("header", {}, heading, download), body), body, download };
}

/** @param {string} text @param {HTMLElement} control @param {boolean} isWide */
export const labelled = (text, control, isWide = false) =>
  element("label", isWide ? { class: "wide" } : {}, text, control);
