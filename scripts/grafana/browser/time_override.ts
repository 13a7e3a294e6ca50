// Stands in for a panel's "relative time" and "time shift", which are part of Grafana's application and not on npm.

import { dateMath, getDefaultTimeRange, rangeUtil, type TimeRange } from "@grafana/data";
import {
  sceneGraph,
  type SceneTimeRangeState,
  SceneTimeRangeTransformerBase,
  VariableDependencyConfig,
} from "@grafana/scenes";

type Settings = { timeFrom: string; timeShift: string };

export class TimeOverride extends SceneTimeRangeTransformerBase<SceneTimeRangeState & Settings> {
  protected _variableDependency = new VariableDependencyConfig<SceneTimeRangeState & Settings>(this, {
    statePaths: ["timeFrom", "timeShift"],
    onReferencedVariableValueChanged: () => this.ancestorTimeRangeChanged(this.getAncestorTimeRange().state),
  });

  constructor(settings: Settings) {
    super({ ...settings, from: "now", to: "now", value: getDefaultTimeRange() });
  }

  protected ancestorTimeRangeChanged({ value }: SceneTimeRangeState): void {
    this.setState({ value: this.applyTo(value) ?? value });
  }

  /** The relative time counts only while the dashboard's range is relative. The shift counts always. */
  private applyTo(dashboard: TimeRange): TimeRange | undefined {
    const [span, shift] = [this.state.timeFrom, this.state.timeShift].map((text) => sceneGraph.interpolate(this, text));
    const relative = rangeUtil.describeTextRange(span);
    if (relative.invalid || rangeUtil.describeTextRange(shift).invalid) return undefined;
    const unshifted = rangeUtil.isRelativeTimeRange(dashboard.raw) ? rangeUtil.convertRawToRange(relative) : dashboard;
    const [from, to] = [unshifted.from, unshifted.to].map((time) => dateMath.parseDateMath(`-${shift}`, time));
    return from && to && { from, to, raw: { from, to } };
  }
}
