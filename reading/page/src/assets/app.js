// The menu, the theme, and the watch for new commits.

import { fetchJson, fetchRows, filters } from "./api.js";
import { openDashboard, revealChangesSince } from "./dashboard.js";
import { element, find } from "./dom.js";
import { openPatterns, openPredictions, openSearch } from "./forms.js";
import { chosenStudy, inChosenStudy, openStudyChoice } from "./studies.js";

const WATCH_EVERY = 250;

/** @type {Dashboard[]} */
const dashboards = await fetchJson("dashboards");

/** @type {{ name: string, title: string, open: (content: HTMLElement) => () => void }[]} */
const pages = [
  ...dashboards.map((dashboard) => ({
    name: dashboard.uid.replace("tubeflow-", ""),
    title: dashboard.title,
    open: (/** @type {HTMLElement} */ content) => openDashboard(content, dashboard),
  })),
  { name: "search", title: "Search", open: openSearch },
  { name: "patterns", title: "Patterns", open: openPatterns },
  { name: "predictions", title: "Predictions", open: (content) => openPredictions(content, dashboards) },
];

let refresh = () => {};
const renewStudies = openStudyChoice(openPage);

function openPage() {
  const page = pages.find(({ name }) => name === filters().get("page")) ?? pages[0];
  const links = pages
    .filter(({ name }) => name !== "find")
    .map(({ name, title }) =>
      element(
        "a",
        { href: inChosenStudy(`?page=${name}`), ...(name === page.name && { "aria-current": "page" }) },
        title,
      ),
    );
  find("nav").replaceChildren(...links);
  find("nav").scrollLeft = (links.find((link) => link.ariaCurrent)?.offsetLeft ?? 0) - 60;
  find("h1").textContent = page.title;
  document.title = `${page.title} · tubeflow`;
  document.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.purge(chart));
  find("#content").replaceChildren();
  renewStudies();
  refresh = page.open(find("#content"));
  refresh();
}

/** @param {string} address */
function go(address) {
  const before = filters();
  history.pushState(null, "", inChosenStudy(address));
  revealChangesSince(before);
  openPage();
  find("main").focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @param {string} theme */
function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  find("#theme").textContent = theme === "dark" ? "Light theme" : "Dark theme";
  refresh();
}

/** Shows the status, and refreshes the page when anything in it has changed. */
async function watch(seen = "") {
  const answer = document.hidden && seen ? null : await fetchRows("status", chosenStudy());
  const state = answer ? JSON.stringify(answer) : seen;
  if (answer) {
    const trouble = answer.error?.split("\n")[0] ?? answer.notes[0];
    find("#status").textContent = trouble ?? describe(answer);
    find("#status").classList.toggle("trouble", Boolean(trouble));
    if (state !== seen) renewStudies();
    if (state !== seen && !answer.error) refresh();
  }
  setTimeout(watch, WATCH_EVERY, state);
}

/** @param {Answer} answer */
function describe({ columns, rows }) {
  const status = Object.fromEntries(columns.map(({ name }, at) => [name, rows[0][at]]));
  if (!status.committed_at || !status.first_observed_at) return "Waiting for data";
  const days = new Set([status.first_observed_at, status.last_observed_at].map((time) => time?.slice(0, 10)));
  const parts = [
    ...(status.is_upgrading === "true" ? ["An upgrade is not finished"] : []),
    ...(status.is_stale === "true" ? ["The results still count forgotten facts"] : []),
    ...(status.is_demo === "true" ? ["Generated demo data"] : []),
    `${Number(status.videos).toLocaleString("en")} videos`,
    [...days].join(" to "),
    `last commit ${status.committed_at.slice(0, 16).replace("T", " ")} UTC`,
  ];
  return parts.join(" · ");
}

document.addEventListener("click", (event) => {
  const href = event.target instanceof Element ? event.target.closest("a")?.getAttribute("href") : null;
  if (!href?.startsWith("?") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(href);
});
find("#find").addEventListener("submit", (event) => {
  event.preventDefault();
  const box = /** @type {HTMLInputElement} */ (find("#find input"));
  go(`?${new URLSearchParams({ page: "find", "var-q": box.value.trim() })}`);
  box.value = "";
});
find(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  find("main").focus();
});
find("#theme").addEventListener("click", () => {
  localStorage.theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  setTheme(localStorage.theme);
});
addEventListener("popstate", openPage);

setTheme(localStorage.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));
openPage();
watch();
