type Cell = string | null;
type Column = { name: string; kind: string };
type Rows = { columns: Column[]; rows: Cell[][]; notes: string[] };
/** With an error, it has no rows. */
type Answer = Rows & { error?: string };

/** The part of Grafana's dashboard format that the page draws. */
type Field = {
  unit?: string;
  decimals?: number;
  noValue?: string;
  links?: { url: string; targetBlank?: boolean }[];
  custom?: { scaleDistribution?: object; cellOptions?: object; drawStyle?: string; lineInterpolation?: string };
};
type FieldConfig = { defaults: Field };
type Look = { fieldConfig: FieldConfig; options: { orientation?: string } };
/** What a panel takes from its dashboard: the chosen filters, and the times to mark with their texts. */
type Scene = { values: URLSearchParams; marks: Cell[][] };
type Panel = Look & {
  id: number;
  type: string;
  title: string;
  description?: string;
  gridPos: { w: number; h: number };
  targets: { rawSql: string }[];
};
type Variable = { type: string; name: string; label: string };
type Dashboard = {
  uid: string;
  title: string;
  panels: Panel[];
  templating: { list: Variable[] };
  annotations: { list: { name: string }[] };
};

type Draw = (body: HTMLElement, rows: Rows, look: Look, scene?: Scene) => void;

declare const Plotly: {
  react(target: Element, traces: object[], layout: object, config: object): void;
  purge(target: Element): void;
  Plots: { resize(target: Element): void };
};
