// Stands in for the browser's half of Grafana's Postgres data source. It fills in variables, and asks the runner.

import {
  type DataQueryRequest,
  type DataSourceApi,
  type DataSourceInstanceSettings,
  LoadingState,
  type MetricFindValue,
  type PanelData,
  type ScopedVars,
  type TimeRange,
  toDataFrame,
} from "@grafana/data";
import { type DataSourceSrv, setDataSourceSrv, setRunRequest } from "@grafana/runtime";
import { sceneGraph, type SceneObject } from "@grafana/scenes";
import { from } from "rxjs";
import type { Answer, Question, SourceRef, Target } from "../protocol";

/** The user's own comes first, which is the one that Grafana takes unless it is told otherwise. */
const SOURCES = [
  { name: "Accounting", uid: "theirs" },
  { name: "tubeflow", uid: "tubeflow-postgres" },
] as DataSourceInstanceSettings[];

export const traffic = { pending: 0, lastAt: 0 };

export async function ask(
  scope: SceneObject,
  source: SourceRef,
  { rawSql, format }: Target,
  range: TimeRange,
): Promise<Answer> {
  const [uid, sql] = [source.uid, rawSql].map((text) => sceneGraph.interpolate(scope, text));
  const question: Question = { source: uid, sql, format, from: range.from.toISOString(), to: range.to.toISOString() };
  traffic.pending++;
  try {
    return await (await fetch("/query", { method: "POST", body: JSON.stringify(question) })).json();
  } finally {
    traffic.pending--;
    traffic.lastAt = performance.now();
  }
}

const scopeOf = (variables: ScopedVars) => variables.__sceneObject?.value.valueOf() as SceneObject;

/** A variable's options are its `__value` and `__text`, or else every cell. */
async function options(
  source: SourceRef,
  rawSql: string,
  { scopedVars, range }: DataQueryRequest,
): Promise<MetricFindValue[]> {
  const { columns, error } = await ask(scopeOf(scopedVars), source, { refId: "A", rawSql, format: "table" }, range);
  if (error) throw Error(error);
  const [values, texts] = ["__value", "__text"].map((wanted) => columns.find(({ name }) => name === wanted)?.values);
  if (values && texts) return texts.map((text, row) => ({ text: String(text), value: String(values[row]) }));
  return columns.flatMap(({ values }) => values.map((text) => ({ text: String(text) })));
}

async function run(source: DataSourceApi, request: DataQueryRequest): Promise<PanelData> {
  const targets = request.targets as Target[];
  const answers = await Promise.all(
    targets.map((target) => ask(scopeOf(request.scopedVars), source, target, request.range)),
  );
  const errors = answers.flatMap(({ error }) => (error ? [{ message: error }] : []));
  const series = answers.map(({ columns }, place) => toDataFrame({ refId: targets[place].refId, fields: columns }));
  const state = errors.length > 0 ? LoadingState.Error : LoadingState.Done;
  return { state, series, errors, request, timeRange: request.range };
}

export function installDataSource(): void {
  const sourceFor = (ref: SourceRef) => ({
    ...ref,
    meta: {},
    getRef: () => ref,
    metricFindQuery: (sql: string, request: DataQueryRequest) => options(ref, sql, request),
  });
  const service = {
    get: async (ref: SourceRef) => sourceFor(ref),
    getList: () => SOURCES,
    getInstanceSettings: sourceFor,
  };
  setDataSourceSrv(service as unknown as DataSourceSrv);
  setRunRequest((source, request) => from(run(source, request)));
}
