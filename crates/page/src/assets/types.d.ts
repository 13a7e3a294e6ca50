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
  custom?: { scaleDistribution?: object; cellOptions?: object };
};
type FieldConfig = { defaults: Field };
type Look = { fieldConfig: FieldConfig; options: { orientation?: string } };
type Panel = Look & {
  id: number;
  type: string;
  title: string;
  description?: string;
  gridPos: { w: number; h: number };
  targets: { rawSql: string }[];
};
type Variable = { type: string; name: string; label: string };
type Dashboard = { uid: string; title: string; panels: Panel[]; templating: { list: Variable[] } };

type Draw = (body: HTMLElement, rows: Rows, look: Look) => void;

declare const Plotly: {
  react(target: Element, traces: object[], layout: object, config: object): void;
  purge(target: Element): void;
};
