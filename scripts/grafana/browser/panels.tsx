// Thin wrappers around Grafana's table, stat and time series components. Its other panels are not on npm.

import {
  cacheFieldDisplayNames,
  FieldColorModeId,
  FieldType,
  getDisplayValueAlignmentFactors,
  getFieldDisplayValues,
  identityOverrideProcessor,
  PanelPlugin,
  type PanelPluginMeta,
  type PanelProps,
} from "@grafana/data";
import { setPluginImportUtils } from "@grafana/runtime";
import { BigValue, BigValueJustifyMode, TimeSeries } from "@grafana/ui";
import { TableNG } from "@grafana/ui/unstable";
import type { ComponentType, ReactNode } from "react";
import { fieldOption, THEME } from "./registries";

/** What each panel was last drawn with, by its id. Its fields have their overrides and their links. */
export const drawn = new Map<number, PanelProps>();

function Table({ data, width, height, timeRange, options }: PanelProps) {
  cacheFieldDisplayNames(data.series);
  const frame = { data: data.series[0], structureRev: data.structureRev, timeRange };
  return <TableNG {...frame} width={width} height={height} cellHeight={options.cellHeight} />;
}

function Stat({ data, width, height, options, fieldConfig, replaceVariables }: PanelProps) {
  const { reduceOptions, textMode, colorMode, graphMode, text } = options;
  const values = getFieldDisplayValues({
    data: data.series,
    fieldConfig,
    reduceOptions,
    replaceVariables,
    theme: THEME,
  });
  const look = {
    textMode,
    colorMode,
    graphMode,
    text,
    height,
    width: width / values.length,
    justifyMode: BigValueJustifyMode.Center,
  };
  return (
    <div style={{ display: "flex" }}>
      {values.map(({ display }, place) => (
        <BigValue
          key={place}
          theme={THEME}
          value={display}
          count={values.length}
          alignmentFactors={getDisplayValueAlignmentFactors(values)}
          {...look}
        />
      ))}
    </div>
  );
}

/** Text is there for tooltips and links, which are not drawn here. */
function Curves({ data, width, height, timeRange, timeZone, options }: PanelProps) {
  const frames = data.series.map((frame) => ({
    ...frame,
    fields: frame.fields.filter(({ type }) => type !== FieldType.string),
  }));
  const chart = { frames, structureRev: data.structureRev, timeRange, timeZone, width, height };
  return <TimeSeries {...chart} legend={options.legend} options={options} />;
}

function Note({ children }: { children: ReactNode }) {
  return <p style={{ color: THEME.colors.text.secondary, textAlign: "center", padding: 8 }}>{children}</p>;
}

/** Each with its own settings of a field, and their defaults. */
const DRAWABLE: Record<string, [ComponentType<PanelProps>, Record<string, unknown>]> = {
  stat: [Stat, {}],
  table: [
    Table,
    {
      width: undefined,
      minWidth: undefined,
      align: "auto",
      cellOptions: { type: "auto" },
      wrapText: false,
      "hideFrom.viz": undefined,
    },
  ],
  timeseries: [
    Curves,
    {
      drawStyle: "line",
      lineInterpolation: "linear",
      lineWidth: 1,
      lineStyle: undefined,
      fillOpacity: 0,
      fillBelowTo: undefined,
      showPoints: "auto",
      pointSize: 5,
      spanNulls: false,
      insertNulls: false,
      scaleDistribution: { type: "linear" },
      hideFrom: undefined,
    },
  ],
};

function pluginFor(kind: string): PanelPlugin {
  const Undrawn = ({ data }: PanelProps) => (
    <Note>
      Grafana's {kind} is not on npm. It would get {data.series[0].length} rows.
    </Note>
  );
  const [Content, settings] = DRAWABLE[kind] ?? [Undrawn, {}];
  const plugin = new PanelPlugin((props: PanelProps) => {
    drawn.set(props.id, props);
    const hasRows = props.data.series.some(({ length }) => length > 0);
    return hasRows ? <Content {...props} /> : <Note>{props.fieldConfig.defaults.noValue}</Note>;
  }).useFieldConfig({
    standardOptions:
      kind === "timeseries" ? { color: { defaultValue: { mode: FieldColorModeId.PaletteClassic } } } : {},
    useCustomConfig(builder) {
      for (const [path, defaultValue] of Object.entries(settings)) {
        builder.addCustomEditor({ ...fieldOption(path, identityOverrideProcessor), defaultValue });
      }
    },
  });
  plugin.meta = { id: kind, name: kind, info: { version: "12.3.0" } } as PanelPluginMeta;
  return plugin;
}

export function installPanels(): void {
  const plugins: Record<string, PanelPlugin> = {};
  const plugin = (kind: string) => (plugins[kind] ??= pluginFor(kind));
  setPluginImportUtils({ getPanelPluginFromCache: plugin, importPanelPlugin: async (kind) => plugin(kind) });
}
