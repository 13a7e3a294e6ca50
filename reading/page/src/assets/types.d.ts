type Cell = string | null;
type Column = { name: string; kind: string };
/** `isCut` says that more rows follow. Of all the rows, a table shows the first `shown` in its order. */
type Rows = { columns: Column[]; rows: Cell[][]; notes: string[]; isCut?: boolean; shown?: number };
/** With an error, it has no rows. */
type Answer = Rows & { error?: string };

/** The part of Grafana's dashboard format that the page draws. */
type Field = {
  unit?: string;
  decimals?: number;
  noValue?: string;
  links?: { url: string; targetBlank?: boolean }[];
  custom?: {
    scaleDistribution?: object;
    drawStyle?: string;
    lineInterpolation?: string;
    insertNulls?: number;
    cellOptions?: { type: string };
    hideFrom?: { viz: boolean };
    minWidth?: number;
    wrapText?: boolean;
  };
};
type Override = { matcher: { options: string }; properties: { id: string; value: unknown }[] };
type Look = { fieldConfig: { defaults: Field; overrides: Override[] }; options: { orientation?: string } };
/** What a panel takes from its dashboard. A mark is a time and a text, and for an alert also its kind. */
type Scene = { values: URLSearchParams; narrowing: Narrowing[]; marks: Cell[][] };
/** A filter that is not at its default: the text in a query that uses it, and the values that would undo it. */
type Narrowing = { usedAs: string; inWords: string; undone: Record<string, string> };
type Panel = Look & {
  id: number;
  type: string;
  title: string;
  description?: string;
  gridPos: { w: number; h: number };
  targets: { rawSql: string }[];
};
type Variable = { type: string; name: string; label: string; hide?: number };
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
