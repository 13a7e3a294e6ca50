// Stands in for Grafana's Postgres data source, which is written in Go: its macro, its types and its time series.

import pg from "pg";
import type { Answer, Column, Question, Value } from "../protocol";

const OUR_SOURCE = "tubeflow-postgres";
const { INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC, DATE, TIMESTAMP, TIMESTAMPTZ, BOOL } = pg.types.builtins;

export class Backend {
  private readonly pool: pg.Pool;
  /** The longest that a query has taken since this was last reset, in milliseconds. */
  slowest = 0;

  constructor(url: string) {
    this.pool = new pg.Pool({ connectionString: url, max: 2, types: { getTypeParser: () => String } });
  }

  async answer(question: Question): Promise<Answer> {
    try {
      if (question.source !== OUR_SOURCE) throw Error(`the query went to the data source ${question.source}`);
      const columns = await this.run(withMacros(question));
      const hasRows = columns[0].values.length > 0;
      return { columns: question.format === "table" ? columns : hasRows ? asTimeSeries(columns) : [] };
    } catch (error) {
      return { columns: [], error: error instanceof Error ? error.message : String(error) };
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async run(text: string): Promise<Column[]> {
    const connection = await this.pool.connect();
    const started = performance.now();
    try {
      const { fields, rows } = await connection.query<(string | null)[]>({ text, rowMode: "array" });
      return fields.map(({ name, dataTypeID }, place) => {
        const type = typeOf(dataTypeID);
        return { name, type, values: rows.map((row) => parse(row[place], type)) };
      });
    } finally {
      this.slowest = Math.max(this.slowest, performance.now() - started);
      connection.release();
    }
  }
}

/** Grafana takes everything up to the first closing bracket as the macro's argument. */
function withMacros({ sql, from, to }: Question): string {
  return sql.replace(/\$(__\w+)\(([^)]*)\)/g, (_, macro: string, column: string) => {
    if (macro !== "__timeFilter") throw Error(`the check does not know the macro $${macro}`);
    return `${column} BETWEEN '${from}' AND '${to}'`;
  });
}

function typeOf(oid: number): Column["type"] {
  if ([INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC].includes(oid)) return "number";
  if ([DATE, TIMESTAMP, TIMESTAMPTZ].includes(oid)) return "time";
  return oid === BOOL ? "boolean" : "string";
}

function parse(text: string | null, type: Column["type"]): Value {
  if (text === null || type === "string") return text;
  return { number: Number(text), time: Date.parse(text), boolean: text === "t" }[type];
}

/** With a text column, the rows are turned into one column for each text. */
function asTimeSeries(columns: Column[]): Column[] {
  const time = columns.find(({ name }) => name === "time");
  if (!time) throw Error("db has no time column");
  const times = time.values.map(Number);
  if (times.some((at, row) => at < times[row - 1])) throw Error("the rows are not in ascending order of time");
  const [texts, numbers] = ["string", "number"].map((wanted) => columns.filter(({ type }) => type === wanted));
  if (texts.length === 0) return [{ ...time, name: "Time" }, ...numbers];
  if (texts.length > 1 || texts[0].name !== "metric" || numbers.length !== 1) {
    throw Error("Grafana names a series after its text only if the columns are time, metric and one value");
  }
  const rowOf = new Map([...new Set(times)].map((at, row) => [at, row]));
  const series = new Map<string, Value[]>();
  texts[0].values.map(String).forEach((name, row) => {
    const values = series.get(name) ?? new Array<Value>(rowOf.size).fill(null);
    values[rowOf.get(times[row])!] = numbers[0].values[row];
    series.set(name, values);
  });
  const wide = [...series.keys()].sort().map((name): Column => ({ name, type: "number", values: series.get(name)! }));
  return [{ name: "Time", type: "time", values: [...rowOf.keys()] }, ...wide];
}
