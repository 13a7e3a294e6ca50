// The page that the runner opens. It draws one dashboard after another, and reports on each.

import { LoadingState, ThemeContext, VariableRefresh } from "@grafana/data";
import { initPluginTranslations } from "@grafana/i18n";
import { type EmbeddedScene, sceneGraph, type SceneDataProvider, type VizPanel } from "@grafana/scenes";
import { GlobalStyles } from "@grafana/ui";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import "uplot/dist/uPlot.min.css";
import type { DashboardFile, PanelFile, Report } from "../protocol";
import { ask, installDataSource, traffic } from "./data_source";
import { faultOfLink, linksIn } from "./links";
import { faultsOf } from "./panel_faults";
import { drawn, installPanels } from "./panels";
import { fillRegistries, THEME } from "./registries";
import { sceneOf } from "./scene";

/** One answer may start another query, as a variable's does. All is done once none has for so many milliseconds. */
const QUIET = 150;
const PATIENCE = 90_000;

fillRegistries();
installPanels();
installDataSource();
const translations = initPluginTranslations("tubeflow", []);
const container = document.getElementById("root")!;
const root = createRoot(container);

/** The panel's queries, before its transformations. */
function queriesOf(scene: EmbeddedScene, { id }: PanelFile): SceneDataProvider {
  return (sceneGraph.findByKey(scene, `panel-${id}`) as VizPanel).state.$data!.state.$data!;
}

async function settle(scene: EmbeddedScene, file: DashboardFile): Promise<void> {
  const isDrawn = (panel: PanelFile) => {
    const answer = queriesOf(scene, panel).state.data;
    return answer && answer.state !== LoadingState.Loading && drawn.get(panel.id)?.data.request === answer.request;
  };
  const isLoading = () => scene.state.$variables!.state.variables.some(({ state }) => state.loading);
  const deadline = performance.now() + PATIENCE;
  for (let quietLooks = 0; quietLooks < 2; ) {
    if (performance.now() > deadline) {
      const titles = file.panels.filter((panel) => !isDrawn(panel)).map(({ title }) => title);
      throw Error(`${file.title} is still loading: ${titles.join(", ")}`);
    }
    await new Promise((resolve) => setTimeout(resolve, QUIET / 2));
    const isQuiet = traffic.pending === 0 && performance.now() - traffic.lastAt > QUIET;
    quietLooks = isQuiet && !isLoading() && file.panels.every(isDrawn) ? quietLooks + 1 : 0;
  }
}

function faultsOfVariables(scene: EmbeddedScene, file: DashboardFile): string[] {
  const failed = scene.state.$variables!.state.variables.filter(({ state }) => state.error);
  const stale = file.templating.list.filter(
    ({ type, refresh }) => type === "query" && refresh !== VariableRefresh.onTimeRangeChanged,
  );
  return [
    ...failed.map(({ state }) => `the variable ${state.name} fails: ${state.error}`),
    ...stale.map(({ name }) => `the variable ${name} is not renewed with each refresh`),
  ];
}

/** Grafana's code that draws annotations is not on npm, so only their queries are run. */
async function faultsOfAnnotations(scene: EmbeddedScene, file: DashboardFile): Promise<string[]> {
  const faults = [];
  for (const { name, datasource, target } of file.annotations.list) {
    const { columns, error } = await ask(scene, datasource, target, sceneGraph.getTimeRange(scene).state.value);
    const types = ["time", "text"].map((wanted) => columns.find(({ name }) => name === wanted)?.type);
    if (String(types) !== "time,string")
      faults.push(`the annotation ${name} fails: ${error ?? "it needs time and text"}`);
  }
  return faults;
}

globalThis.visit = async (address) => {
  const { pathname, searchParams } = new URL(address, location.origin);
  const [file] = await Promise.all([
    fetch(pathname).then((reply): Promise<DashboardFile> => reply.json()),
    translations,
  ]);
  flushSync(() => root.render(null));
  drawn.clear();
  const scene = sceneOf(file, searchParams);
  root.render(
    <ThemeContext.Provider value={THEME}>
      <GlobalStyles />
      <scene.Component model={scene} />
    </ThemeContext.Provider>,
  );
  await settle(scene, file);

  const values = scene.state.$variables!.state.variables.map((variable) => [
    variable.state.name,
    String(variable.getValue()),
  ]);
  const faults = [...faultsOfVariables(scene, file), ...(await faultsOfAnnotations(scene, file))];
  const report: Report = {
    faults,
    links: [],
    variables: Object.fromEntries(values),
    filled: [],
    ranges: [],
    height: 0,
  };
  for (const panel of file.panels) {
    const [{ series: answers, errors = [] }, { data, timeRange: range }] = [
      queriesOf(scene, panel).state.data!,
      drawn.get(panel.id)!,
    ];
    const box = container.querySelector(`[data-griditem-key]:has([data-viz-panel-key="panel-${panel.id}"])`)!;
    const found = errors.map(({ message }) => `its query fails: ${message}`);
    report.height = Math.max(report.height, Math.ceil(box.getBoundingClientRect().bottom) + 8);
    if (errors.length === 0 && answers.some(({ length }) => length > 0)) {
      const links = linksIn(data.series[0], answers[0], report.variables);
      found.push(
        ...faultsOf({ file: panel, answers, frames: data.series, range, isFitted: !searchParams.has("from"), box }),
      );
      found.push(...links.flatMap((link) => faultOfLink(link) ?? []).slice(0, 1));
      report.links.push(...links.map((link) => ({ ...link, from: `${link.from} in ${panel.title}` })));
      report.filled.push(panel.title);
      if (panel.type === "timeseries") report.ranges.push([range.from.valueOf(), range.to.valueOf()]);
    }
    faults.push(...found.map((fault) => `${panel.title}: ${fault}`));
  }
  return report;
};
