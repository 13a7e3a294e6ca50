// What is wrong with a panel that has been drawn.

import { type DataFrame, FieldType, type TimeRange } from "@grafana/data";
import type { PanelFile } from "../protocol";

const HOUR = 3_600_000;
const LEAST_FILLED = 0.8;

export type Drawing = {
  file: PanelFile;
  /** As the backend gave them. */
  answers: DataFrame[];
  /** After the transformations and the overrides. */
  frames: DataFrame[];
  range: TimeRange;
  /** Whether the range is the panel's own, and not one that the user has chosen. */
  isFitted: boolean;
  box: Element;
};

const valuesOf = (frame: DataFrame | undefined, wanted: string) =>
  frame?.fields.find(({ name }) => name === wanted)?.values;

/** Each gives a message for each fault, and `false` for each that is not there. */
const CHECKS: Record<string, (drawing: Drawing) => (string | false)[]> = {
  table({ box, file }) {
    const grid = box.querySelector("[role=grid]");
    const cells = [...box.querySelectorAll("[role=gridcell]")];
    const noData = file.fieldConfig.defaults.noValue;
    return [
      cells.length === 0 && "it has data and shows no row",
      grid !== null && grid.scrollWidth > grid.clientWidth + 1 && "it scrolls sideways",
      cells.some(({ textContent }) => textContent === noData) && "a cell shows the panel's text for no data",
      cells.some(({ textContent }) => /^\[[\d,]+\]$/.test(textContent ?? "")) && "a curve is shown as text",
    ];
  },

  stat: ({ box, file }) => [
    !/\d/.test(box.textContent?.replace(file.title, "") ?? "") && "it has data and shows no number",
  ],

  timeseries({ frames: [frame], range, isFitted, box }) {
    const times: number[] = frame.fields.find(({ type }) => type === FieldType.time)?.values ?? [];
    const [first, last, from, to] = [times[0], times[times.length - 1], range.from.valueOf(), range.to.valueOf()];
    const filled = (last - first) / (to - from);
    return [
      (times.length === 0 || !box.querySelector("canvas")) && "it has data and shows no curve",
      isFitted && (first < from || last > to) && "a part of its curve is outside its range",
      isFitted &&
        last - first > HOUR &&
        filled < LEAST_FILLED &&
        `its curve fills ${Math.round(100 * filled)}% of its range`,
    ];
  },

  barchart({ frames: [{ fields }] }) {
    const [names, ...bars] = fields.map(({ type }) => type);
    const fits = names === FieldType.string && bars.length > 0 && bars.every((type) => type === FieldType.number);
    return [!fits && "it needs a column of text, and then columns of numbers"];
  },

  xychart({ frames: [{ fields }] }) {
    const axes = fields.filter(({ type }) => type === FieldType.number);
    return [
      axes.length < 2 && "it needs a column of numbers for x, and one for each series",
      axes.some(({ values }) => values.some((value) => value !== null && !(value > 0))) &&
        "a logarithmic axis cannot show one of its values",
    ];
  },

  nodeGraph({ frames }) {
    const [nodes, edges] = ["nodes", "edges"].map((name) => frames.find(({ refId }) => refId === name));
    const hasIds = [nodes, edges].every((frame) => frame && new Set(valuesOf(frame, "id")).size === frame.length);
    const isNode = (id: string) => valuesOf(nodes, "id")?.includes(id);
    return [
      !hasIds && "it needs the queries nodes and edges, each with a distinct id for each row",
      !["source", "target"].every((end) => valuesOf(edges, end)?.every(isNode)) &&
        "an edge does not join two of its nodes",
    ];
  },
};

/** For a panel whose queries have given rows. */
export function faultsOf(drawing: Drawing): string[] {
  const { file, answers, frames } = drawing;
  if (!frames.some(({ length }) => length > 0)) return ["it has data and is empty"];
  const overridden = file.fieldConfig.overrides.map(({ matcher }) => String(matcher.options));
  const missing = overridden.filter((name) => !answers.some((frame) => valuesOf(frame, name)));
  const faults = [
    ...missing.map((name) => `it has an override for ${name}, and no such column`),
    ...CHECKS[file.type](drawing),
  ];
  return faults.filter((fault) => fault !== false);
}
