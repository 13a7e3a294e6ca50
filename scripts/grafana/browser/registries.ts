// Stands in for what Grafana's own application registers as it starts: the standard field options and transformations.

import * as data from "@grafana/data";
import { config, setAppEvents } from "@grafana/runtime";

export const THEME = data.createTheme();
/** The check never edits a panel. */
export const NO_EDITOR = () => null;

const FOR_ANY_FIELD = {
  unit: data.stringOverrideProcessor,
  displayName: data.displayNameOverrideProcessor,
  noValue: data.stringOverrideProcessor,
  links: data.dataLinksOverrideProcessor,
  mappings: data.valueMappingsOverrideProcessor,
  thresholds: data.thresholdsOverrideProcessor,
  color: data.identityOverrideProcessor,
};
const FOR_NUMBERS = {
  min: data.numberOverrideProcessor,
  max: data.numberOverrideProcessor,
  decimals: data.numberOverrideProcessor,
  fieldMinMax: data.booleanOverrideProcessor,
};

export function fieldOption(
  path: string,
  process: data.FieldConfigPropertyItem["process"],
): data.FieldConfigPropertyItem {
  const shouldApply = (field: data.Field) => !(path in FOR_NUMBERS) || field.type === data.FieldType.number;
  return { id: path, path, name: path, process, shouldApply, editor: NO_EDITOR, override: NO_EDITOR };
}

export function fillRegistries(): void {
  config.theme2 = THEME;
  setAppEvents(new data.EventBusSrv());
  data.locationUtil.initialize({
    config: { appSubUrl: "" } as data.GrafanaConfig,
    getVariablesUrlParams: () => ({}),
    getTimeRangeForUrl: () => ({ from: "now", to: "now" }),
  });
  data.standardFieldConfigEditorRegistry.setInit(() =>
    Object.entries({ ...FOR_ANY_FIELD, ...FOR_NUMBERS }).map(([path, process]) => fieldOption(path, process)),
  );
  data.standardTransformersRegistry.setInit(() => {
    const transformation = data.standardTransformers.convertFieldTypeTransformer;
    return [
      {
        id: transformation.id,
        name: transformation.name,
        transformation,
        editor: NO_EDITOR,
        imageDark: "",
        imageLight: "",
      },
    ];
  });
}
