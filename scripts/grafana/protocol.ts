// What the runner and the page in the browser say to each other.

import type { DataTransformerConfig, FieldConfigSource } from "@grafana/data";

export type Target = { refId: string; rawSql: string; format: "table" | "time_series" };
export type SourceRef = { type: string; uid: string };

/** The part of Grafana's dashboard format that tubeflow uses. */
export type DashboardFile = {
  uid: string;
  title: string;
  timezone: string;
  time: { from: string; to: string };
  annotations: { list: { name: string; datasource: SourceRef; target: Target }[] };
  templating: { list: VariableFile[] };
  panels: PanelFile[];
};

export type VariableFile = {
  type: "query" | "textbox" | "datasource";
  name: string;
  label?: string;
  query: string;
  datasource?: SourceRef;
  current?: { text: string; value: string };
  refresh?: number;
  hide?: number;
  skipUrlSync?: boolean;
};

export type PanelFile = {
  id: number;
  type: string;
  title: string;
  description?: string;
  gridPos: { x: number; y: number; w: number; h: number };
  datasource: SourceRef;
  targets: Target[];
  transformations?: DataTransformerConfig[];
  fieldConfig: FieldConfigSource;
  options: Record<string, unknown>;
  timeFrom?: string;
  timeShift?: string;
};

/** A query whose variables are filled in. Its range is in ISO form. */
export type Question = { source: string; sql: string; format: Target["format"]; from: string; to: string };
export type Value = string | number | boolean | null;
export type Column = { name: string; type: "time" | "number" | "boolean" | "string"; values: Value[] };
export type Answer = { columns: Column[]; error?: string };

/** A link of a panel, with the value that each variable should have where it leads. */
export type Link = { from: string; href: string; expected: Record<string, string> };

export type Report = {
  faults: string[];
  /** Each distinct link of each column, in the order of the rows. */
  links: Link[];
  variables: Record<string, string>;
  /** The titles of the panels that show something. */
  filled: string[];
  /** The range of time that each curve is drawn over, in milliseconds. */
  ranges: [number, number][];
  /** In pixels. */
  height: number;
};

declare global {
  /** Opens an address of Grafana's, such as `/d/tubeflow-video?var-video=...`, and reports once all is drawn. */
  var visit: (address: string) => Promise<Report>;
}
