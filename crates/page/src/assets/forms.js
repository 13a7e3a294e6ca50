// The pages with a form: search, patterns and predictions.

import { fetchJson, fetchRows, filters, oneAtATime, setFilter } from "./api.js";
import { openDashboard } from "./dashboard.js";
import { card, element, labelled, note, problem, show } from "./dom.js";
import { table } from "./tables.js";

const SEARCH_COLUMNS = [
  "video_id",
  "title",
  "channel",
  "category",
  "published_at",
  "length_seconds",
  "views",
  "likes",
  "rating",
];
const SORTS = ["views", "likes", "comments", "rating", "length", "size", "published"];
const PATTERNS = [
  ["a chain", "(a)->(b)->(c)"],
  ["a shared target", "(a)->(c)<-(b)"],
  ["a triangle", "(a)->(b)->(c)->(a)"],
  ["the same uploader", "(u:user)->(a)->(b)<-(u)"],
];

/** @param {string} name @param {string} label @param {string} placeholder */
const field = (name, label, placeholder = "", isWide = false) =>
  labelled(label, element("input", { name, placeholder, value: filters().get(name) ?? "" }), isWide);

/** @param {string} verb @param {HTMLElement[]} fields @param {() => void} run */
function form(verb, fields, run) {
  const made = element("form", {}, ...fields, element("button", { type: "submit" }, verb));
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    new FormData(made).forEach((value, name) => setFilter(name, String(value)));
    run();
  });
  return made;
}

/** A table of the answer to the form. Returns its box, and the function that fills it.
 * @param {string} path @param {string} title @param {(column: Column) => boolean} isShown
 */
function results(path, title, isShown) {
  const { box, body, download } = card({
    title,
    description: "The first 200. The download has up to 100,000.",
    width: 24,
    height: 17,
  });
  const run = oneAtATime(async () => {
    const { columns, rows, notes, error } = await fetchRows(path, filters());
    download.href = `api/${path}?${filters()}&download`;
    download.hidden = !rows?.length;
    if (error) return show(body, problem(error));
    if (rows.length === 0) return show(body, note(notes[0] ?? "Nothing fits."));
    const ids = columns.filter(({ name, kind }) => name === "video_id" || kind === "VideoId");
    const links = ids.map(({ name }) => ({ url: `?page=video&var-video=\${__data.fields["${name}"]}` }));
    links.push({ url: '?page=channel&var-channel=${__data.fields["channel"]}' });
    const shown = {
      columns: columns.filter(isShown),
      rows: rows.map((row) => row.filter((_, at) => isShown(columns[at]))),
      notes,
    };
    table(body, shown, { fieldConfig: { defaults: { links } }, options: {} });
    body.append(...notes.map(problem));
  });
  return { box, body, run };
}

/** @param {HTMLElement} content */
export function openSearch(content) {
  const { box, run } = results("search", "Videos", ({ name }) => SEARCH_COLUMNS.includes(name));
  const sort = element("select", { name: "sort" }, ...SORTS.map((key) => element("option", {}, key)));
  sort.value = filters().get("sort") ?? SORTS[0];
  const fields = [
    field("text", "Words in the title or the tags", "", true),
    field("category", "Category"),
    field("channel", "Channel"),
    field("video-format", "Format", "short, video or live"),
    field("views", "Views", "10K..1M"),
    field("length", "Length in seconds", "..600"),
    field("size", "Size in bytes", "1M..20M"),
    field("rating", "Rating", "4.5.."),
    field("published", "Published", "2024-01-01.."),
    labelled("Highest first by", sort),
  ];
  content.append(form("Search", fields, run), box);
  return run;
}

/** A pattern may take long, so it runs when asked and not at each commit.
 * @param {HTMLElement} content
 */
export function openPatterns(content) {
  const { box, body, run } = results("pattern", "Matches", () => true);
  const find = () => {
    const hasPattern = filters().has("pattern");
    show(body, note(hasPattern ? "Searching…" : "Write a pattern, or pick one above."));
    if (hasPattern) run();
  };
  const fields = [
    field("pattern", "Pattern", "(a)->(b)<-(c)", true),
    field("where", "Where", "a.category = 'Music' and b.views > 100000", true),
  ];
  const examples = PATTERNS.map(([name, pattern]) =>
    element("a", { href: `?${new URLSearchParams({ page: "patterns", pattern })}` }, name),
  );
  content.append(form("Find", fields, find), element("p", { class: "examples" }, "Try", ...examples), box);
  find();
  return () => {};
}

/** The forecast's panel, beside a box for trying a title.
 * @param {HTMLElement} content @param {Dashboard[]} dashboards
 */
export function openPredictions(content, dashboards) {
  const isForecast = (/** @type {Panel} */ panel) => panel.targets[0].rawSql.includes("analytics.forecast");
  const [source] = dashboards.filter(({ panels }) => panels.some(isForecast));
  const panels = source.panels.filter(isForecast).map((panel) => ({ ...panel, gridPos: { w: 15, h: 16 } }));
  const list = source.templating.list.filter(({ name }) => panels[0].targets[0].rawSql.includes(`{${name}:`));
  const refresh = openDashboard(content, { ...source, panels, templating: { list } });

  const { box, body } = card({
    title: "Which category is this title?",
    description: "Learned from the stored titles.",
    width: 9,
  });
  const answer = element("p", { class: "answer", role: "status" });
  const ask = async () => {
    if (!filters().has("title") || !answer.isConnected) return;
    const { training, error, category, probability } = await fetchJson("category", filters());
    answer.textContent = training
      ? "Learning from the stored titles…"
      : (error ?? `${category}, ${Math.round(probability * 100)}% sure`);
    if (training) setTimeout(ask, 500);
  };
  body.replaceChildren(form("Predict", [field("title", "Title", "", true)], ask), answer);
  content.querySelector(".grid")?.append(box);
  ask();
  return refresh;
}
