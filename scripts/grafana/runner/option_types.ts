// Has TypeScript check each panel's options against their types in `@grafana/schema`. For the kinds of panel that are
// not on npm, nothing else would notice a wrong name or value.

import { resolve } from "node:path";
import ts from "typescript";
import type { DashboardFile, PanelFile } from "../protocol";

const SCHEMAS: Record<string, string> = {
  barchart: "BarChart",
  nodeGraph: "NodeGraph",
  stat: "Stat",
  table: "Table",
  timeseries: "TimeSeries",
  xychart: "XYChart",
};
/** Any setting may be left out, and JSON has the value of an enum's member. */
const AS_JSON =
  "type AsJson<T> = T extends string ? `${T}` : T extends object ? { [Key in keyof T]?: AsJson<T[Key]> } : T;";

/** A statement for the panel's options, and one for each of its own settings of a field. */
function statements({ type, options, fieldConfig }: PanelFile): string[] {
  const schema = `@grafana/schema/dist/esm/raw/composable/${type.toLowerCase()}/panelcfg/x/${SCHEMAS[type]}PanelCfg_types.gen.js`;
  const fits = (value: unknown, name: string) =>
    `(${JSON.stringify(value)}) satisfies AsJson<import("${schema}").${name}>;`;
  const overridden = fieldConfig.overrides
    .flatMap(({ properties }) => properties)
    .filter(({ id }) => id.startsWith("custom."))
    .map(({ id, value }) =>
      id
        .split(".")
        .slice(1)
        .reduceRight((inner, key) => ({ [key]: inner }), value),
    );
  const settings = [fieldConfig.defaults.custom, ...overridden].filter(Boolean);
  return [fits(options, "Options"), ...settings.map((setting) => fits(setting, "FieldConfig"))];
}

export function faultsOfOptions(dashboards: DashboardFile[]): string[] {
  const lines = dashboards.flatMap(({ title, panels }) =>
    panels.flatMap((panel) => statements(panel).map((text) => ({ text, place: `${title}: ${panel.title}` }))),
  );
  const [file, text] = [resolve("options.ts"), [...lines.map(({ text }) => text), AS_JSON].join("\n")];
  const settings: ts.CompilerOptions = {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const host = ts.createCompilerHost(settings);
  host.readFile = (name) => (name === file ? text : ts.sys.readFile(name));
  const program = ts.createProgram([file], settings, host);
  return ts.getPreEmitDiagnostics(program, program.getSourceFile(file)).map(({ file, start, messageText }) => {
    const line = file?.getLineAndCharacterOfPosition(start ?? 0).line ?? 0;
    return `${lines[line]?.place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  });
}
