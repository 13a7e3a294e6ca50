// The pages with a form: search, patterns and predictions.

import { amended, fetchJson, fetchRows, filters, oneAtATime, setFilter } from "./api.js";
import { openDashboard } from "./dashboard.js";
import { card, element, endOfPress, find, labelled, note, problem, show } from "./dom.js";
import { table } from "./tables.js";

/** The columns of a search that are shown beside the title and the channel, with their headings. */
const SEARCH_COLUMNS = {
  category: "Category",
  published_at: "Published",
  length_seconds: "Seconds",
  views: "Views",
  likes: "Likes",
  rating: "Rating",
};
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

/** @param {string} column @param {Record<string, unknown>} settings @returns {Override} */
const override = (column, settings) => ({
  matcher: { options: column },
  properties: Object.entries(settings).map(([id, value]) => ({ id, value })),
});

/** @param {string} page @param {string} column */
const linkTo = (page, column) => ({ links: [{ url: `?page=${page}&var-${page}=\${__data.fields["${column}"]}` }] });

/** @typedef {(answer: Rows) => { shown: Rows, overrides: Override[] }} Presentation */

/** @type {Presentation} */
function videosFound({ columns, rows, notes }) {
  const at = (/** @type {string} */ wanted) => columns.findIndex(({ name }) => name === wanted);
  const named = (/** @type {Cell[]} */ row) => {
    const [id, title, channel, channelId] = ["video_id", "title", "channel", "channel_id"].map((name) => row[at(name)]);
    return [title ?? id, id, channel ?? channelId, channelId ?? channel];
  };
  const others = Object.entries(SEARCH_COLUMNS);
  return {
    shown: {
      columns: [
        ...["Title", "Video", "Channel", "Channel key"].map((name) => ({ name, kind: "Text" })),
        ...others.map(([own, name]) => ({ ...columns[at(own)], name })),
      ],
      rows: rows.map((row) => [...named(row), ...others.map(([name]) => row[at(name)])]),
      notes,
    },
    overrides: [
      override("Title", { ...linkTo("video", "Video"), "custom.minWidth": 300 }),
      override("Channel", linkTo("channel", "Channel key")),
      ...["Video", "Channel key"].map((name) => override(name, { "custom.hideFrom.viz": true })),
    ],
  };
}

/** @type {Presentation} */
const matchesFound = (shown) => ({
  shown,
  overrides: shown.columns.map(({ name, kind }) =>
    override(name, linkTo(kind === "VideoId" ? "video" : "channel", name)),
  ),
});

/** A table of the answer to the form, and their number. `ask` is for a new question, and `renew` for new data.
 * @param {string} path @param {string} title @param {Presentation} present
 */
function results(path, title, present) {
  const { box, body, download, footer } = card({ title, width: 24, height: 17 });
  let asking = new AbortController();

  /** Counting may take much longer than finding the first rows.
   * @param {Answer} answer @param {URLSearchParams} query @param {AbortSignal} signal
   */
  const count = async (answer, query, signal) => {
    const first = `These are the first ${answer.rows.length}, and a column sorts only them. The CSV has all, up to 100,000.`;
    footer.textContent ||= answer.isCut ? `Counting… ${first}` : "";
    const counted = answer.isCut ? await fetchRows(path, amended(query, { count: "" }), signal) : answer;
    if (signal.aborted) return;
    const number = answer.isCut ? Number(counted.rows?.[0][0] ?? answer.rows.length) : answer.rows.length;
    const found = `${counted.error || counted.notes.length > 0 ? "At least " : ""}${number.toLocaleString("en")} found.`;
    footer.textContent = [found, ...(answer.isCut ? [first] : answer.notes)].join(" ");
  };
  const renew = oneAtATime(async () => {
    const [query, { signal }] = [filters(), asking];
    const answer = await fetchRows(path, query, signal);
    await endOfPress();
    if (signal.aborted) return;
    download.href = `api/${path}?${query}&download`;
    download.hidden = !answer.rows?.length;
    if (download.hidden) footer.textContent = "";
    if (answer.error) return show(body, problem(answer.error));
    if (answer.rows.length === 0) return show(body, note(answer.notes.join(". ") || "Nothing fits."));
    const { shown, overrides } = present(answer);
    table(body, shown, { fieldConfig: { defaults: {}, overrides }, options: {} });
    await count(answer, query, signal);
  });
  const ask = () => {
    asking.abort();
    asking = new AbortController();
    footer.textContent = "";
    show(body, note("Searching…"));
    box.scrollIntoView({ block: "nearest" });
    renew();
  };
  // A search for a pattern would go on at the server.
  new MutationObserver((_, observer) => {
    if (box.isConnected) return;
    asking.abort();
    observer.disconnect();
  }).observe(find("#content"), { childList: true });
  return { box, body, ask, renew };
}

/** @param {HTMLElement} content */
export function openSearch(content) {
  const { box, ask, renew } = results("search", "Videos", videosFound);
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
  content.append(form("Search", fields, ask), box);
  return renew;
}

/** A pattern may take long, so it runs when asked and not at each commit.
 * @param {HTMLElement} content
 */
export function openPatterns(content) {
  const { box, body, ask } = results("pattern", "Matches", matchesFound);
  const run = () => (filters().has("pattern") ? ask() : show(body, note("Write a pattern, or pick one above.")));
  const fields = [
    field("pattern", "Pattern", "(a)->(b)<-(c)", true),
    field("where", "Where", "a.category = 'Music' and b.views > 100000", true),
  ];
  const question = form("Find", fields, run);
  const examples = PATTERNS.map(([name, pattern]) => {
    const button = element("button", { type: "button" }, name);
    button.addEventListener("click", () => {
      question.querySelectorAll("input")[0].value = pattern;
      question.requestSubmit();
    });
    return button;
  });
  content.append(question, element("p", { class: "examples" }, "Try", ...examples), box);
  run();
  return () => {};
}

/** The forecast's panel, beside a box for trying a title.
 * @param {HTMLElement} content @param {Dashboard[]} dashboards
 */
export function openPredictions(content, dashboards) {
  const isForecast = (/** @type {Panel} */ panel) => panel.targets[0].rawSql.includes('".forecast');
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
  const ask = oneAtATime(async () => {
    if (!answer.isConnected) return;
    const title = filters().get("title");
    if (!title) return answer.replaceChildren();
    const { training, error, category, probability } = await fetchJson("category", filters());
    if (title !== filters().get("title")) return;
    answer.textContent = training
      ? "Learning from the stored titles…"
      : (error ?? `“${title}”: ${category}, ${Math.round(probability * 100)}% sure`);
    if (training) setTimeout(ask, 500);
  });
  const question = form("Predict", [field("title", "Title", "", true)], ask);
  question.addEventListener("input", () => (answer.textContent = ""));
  body.replaceChildren(question, answer);
  content.querySelector(".grid")?.append(box);
  ask();
  return refresh;
}
