// One panel of a dashboard: fetches its rows, draws them, and says why there are none or where they are cut.

import { amended, fetchRows, oneAtATime } from "./api.js";
import { barchart, timeseries, xychart } from "./charts.js";
import { card, endOfPress, note, problem, show } from "./dom.js";
import { EXTRAS } from "./extras.js";
import { PERIOD } from "./filters.js";
import { nodeGraph } from "./graph.js";
import { withDisplayNames } from "./studies.js";
import { stat, table } from "./tables.js";

/** @type {Record<string, Draw>} */
const KINDS = { stat, table, barchart, timeseries, xychart, nodeGraph };
/** What the files say for Grafana, which cannot find out more. */
const EITHER = /^Either nothing fits the filters, or data is missing\. /;
const AT_MOST = / ?It shows at most \d+ rows\./;

/** `setNeed` hears what input would fill the panel, or nothing if it is shown.
 * @param {HTMLElement} grid @param {string} path @param {Panel} panel @param {() => Scene} currentScene
 * @param {(panel: Panel, need?: string) => void} setNeed
 */
export function openPanel(grid, path, panel, currentScene, setNeed) {
  const { title, gridPos } = panel;
  const need = (panel.fieldConfig.defaults.noValue ?? "").replace(EITHER, "");
  const description = panel.description?.replace(AT_MOST, "");
  const own = {
    title,
    // An XY chart repeats its need as its description, since Grafana shows it nowhere else.
    description: description === need ? undefined : description,
    width: gridPos.w,
    height: gridPos.h > 4 ? gridPos.h : undefined,
    draw: KINDS[panel.type],
  };
  const views = [...(Object.hasOwn(EXTRAS, title) ? [EXTRAS[title]] : []), own].map((view) => ({
    ...view,
    ...card(view),
  }));
  const main = views[views.length - 1];
  grid.append(...views.map(({ box }) => box));
  const uses = (/** @type {string} */ text) => panel.targets[0].rawSql.includes(text);
  let [shown, isSorted] = ["", false];

  const refresh = oneAtATime(async () => {
    const scene = currentScene();
    const query = scene.values;
    const first = await fetchRows(path, query);
    const whole = isSorted && first.isCut ? await fetchRows(path, amended(query, { whole: "" })) : undefined;
    const isEmpty = first.rows?.length === 0;
    const narrowing = scene.narrowing.filter(({ usedAs }) => uses(usedAs));
    const misfit = isEmpty ? await whyNothingFits(path, query, narrowing, need) : undefined;
    const state = JSON.stringify([
      first,
      whole,
      misfit,
      scene.marks,
      document.documentElement.dataset.theme,
      `${query}`,
    ]);
    await endOfPress();
    if (state === shown || !grid.isConnected) return;
    shown = state;
    setNeed(panel, isEmpty && !misfit ? need : undefined);
    main.footer.textContent = first.isCut ? whereItIsCut(first.rows.length, whole) : "";
    const answer = whole?.rows ? { ...whole, shown: first.rows.length } : first;
    for (const view of views) {
      const { box, body, download, ignoresPeriod, draw } = view;
      box.hidden = isEmpty && !(misfit && view === main);
      box.classList.toggle("empty", isEmpty);
      ignoresPeriod.hidden = uses(PERIOD) || !scene.narrowing.some(({ usedAs }) => usedAs === PERIOD);
      download.href = `api/${path}?${query}&download`;
      download.hidden = !first.rows?.length;
      if (first.error) show(body, problem(first.error));
      else if (isEmpty) show(body, note(misfit ?? need));
      else draw(body, ...withDisplayNames(answer, panel, query), scene);
    }
  });
  main.body.addEventListener("sort", () => {
    isSorted = true;
    refresh();
  });
  return { refresh, uses, box: main.box };
}

/** The filters are the reason if there are rows without them.
 * @param {string} path @param {URLSearchParams} query @param {Narrowing[]} narrowing @param {string} need
 */
async function whyNothingFits(path, query, narrowing, need) {
  if (narrowing.length === 0) return;
  const { rows } = await fetchRows(path, amended(query, Object.assign({}, ...narrowing.map(({ undone }) => undone))));
  if (!rows?.length) return;
  return need.startsWith("Nothing") ? need : `Nothing fits ${narrowing.map(({ inWords }) => inWords).join(" and ")}.`;
}

/** @param {number} shown @param {Answer} [whole] */
function whereItIsCut(shown, whole) {
  if (!whole) return `The first ${shown}. There are more, which the CSV has.`;
  if (whole.error) return `The first ${shown}, sorted among themselves: ${whole.error}`;
  return `The first ${shown} of ${whole.rows.length.toLocaleString("en")} in this order. The CSV has all.`;
}
