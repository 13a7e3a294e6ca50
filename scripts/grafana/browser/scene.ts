// Stands in for Grafana's loader of a dashboard file. All that it builds is from `@grafana/scenes`.

import * as scenes from "@grafana/scenes";
import type { DashboardFile, PanelFile, VariableFile } from "../protocol";
import { TimeOverride } from "./time_override";

function variable({ type, current, query, datasource, refresh, ...common }: VariableFile): scenes.SceneVariable {
  const chosen = { ...common, value: current?.value ?? "", text: current?.text ?? "" };
  if (type === "textbox") return new scenes.TextBoxVariable(chosen);
  if (type === "datasource") return new scenes.DataSourceVariable({ ...chosen, pluginId: query });
  return new scenes.QueryVariable({ ...chosen, query, datasource, refresh });
}

function gridItem(panel: PanelFile): scenes.SceneGridItem {
  const { id, type, title, description, options, fieldConfig, gridPos, transformations, timeFrom, timeShift } = panel;
  const queries = new scenes.SceneQueryRunner({ datasource: panel.datasource, queries: panel.targets });
  const body = new scenes.VizPanel({
    key: `panel-${id}`,
    pluginId: type,
    title,
    description,
    options,
    fieldConfig,
    $data: new scenes.SceneDataTransformer({ $data: queries, transformations: transformations ?? [] }),
    $timeRange: timeFrom && timeShift ? new TimeOverride({ timeFrom, timeShift }) : undefined,
  });
  return new scenes.SceneGridItem({ x: gridPos.x, y: gridPos.y, width: gridPos.w, height: gridPos.h, body });
}

/** `query` has the variables and the range of an address. The scene does not refresh by itself. */
export function sceneOf(file: DashboardFile, query: URLSearchParams): scenes.EmbeddedScene {
  const scene = new scenes.EmbeddedScene({
    $timeRange: new scenes.SceneTimeRange({ ...file.time, timeZone: file.timezone }),
    $variables: new scenes.SceneVariableSet({ variables: file.templating.list.map(variable) }),
    controls: [new scenes.VariableValueSelectors({})],
    body: new scenes.SceneGridLayout({ children: file.panels.map(gridItem) }),
  });
  scenes.sceneUtils.syncStateFromSearchParams(scene, query);
  return scene;
}
