// The links of a drawn panel: where Grafana's code sends them, and the values that they were meant to carry.

import type { DataFrame, Field } from "@grafana/data";
import type { Link } from "../protocol";

const MOST_ROWS = 100;

/** A variable of the link's address whose value is a column's, as in `${__data.fields["Video"]}`, or another variable's. */
const PASSED_VALUE = /var-(\w+)=\$\{(?:__data\.fields\W+([\w ]+)|(\w+))/g;

function linksOf(field: Field, answer: DataFrame, variables: Record<string, string>): Link[] {
  const cell = (column: string, row: number) => answer.fields.find(({ name }) => name === column)?.values[row];
  const rows = [...field.values.slice(0, MOST_ROWS).keys()].filter((row) => field.values[row] !== null);
  return rows.flatMap((row) =>
    (field.getLinks?.({ valueRowIndex: row }) ?? []).map(({ href }, place) => {
      const passed = [...field.config.links![place].url.matchAll(PASSED_VALUE)];
      const expected = passed.map(([, name, column, variable]) => [
        name,
        String(column ? cell(column, row) : variables[variable]),
      ]);
      return { from: field.name, href, expected: Object.fromEntries(expected) };
    }),
  );
}

/** `answer` has the cells as the backend gave them. */
export function linksIn(frame: DataFrame, answer: DataFrame, variables: Record<string, string>): Link[] {
  return frame.fields.flatMap((field) => linksOf(field, answer, variables));
}

export function faultOfLink({ from, href, expected }: Link): string | undefined {
  const given = new URL(href, location.origin).searchParams;
  const lost = Object.keys(expected).find((name) => given.get(`var-${name}`) !== expected[name]);
  if (lost) return `the link of ${from} loses the ${lost} ${expected[lost]} in ${href}`;
  if (href.startsWith("/d/") && !expected.datasource) return `the link of ${from} does not keep the data source`;
  if (href.startsWith("/d/") && !expected.study) return `the link of ${from} does not keep the study`;
}
