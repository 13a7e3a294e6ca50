// Visits every dashboard on one database, as a user would: by the menu, by links, and by zooming.

import { resolve } from "node:path";
import type { Link, Report } from "../protocol";
import { Backend } from "./backend";
import type { Stage } from "./stage";

/** These are about one thing, so they are opened by a link. */
const REACHED_BY_LINKS = ["tubeflow-video", "tubeflow-channel", "tubeflow-tag"];
const AWKWARD = /[&#+'"\\]/;

const uidOf = (address: string) => address.match(/^\/d\/([\w-]+)/)?.[1] ?? "";

export class Tour {
  readonly faults: string[] = [];
  /** Each as `uid: title`. */
  readonly filledPanels = new Set<string>();
  private readonly backend: Backend;
  private readonly links: Link[] = [];
  private readonly visited = new Set<string>();

  constructor(
    private readonly stage: Stage,
    private readonly name: string,
    url: string,
    private readonly pictures: string | undefined,
  ) {
    this.backend = new Backend(url);
  }

  async run(uids: string[]): Promise<void> {
    for (const uid of uids.filter((uid) => !REACHED_BY_LINKS.includes(uid) && uid !== "tubeflow-find")) {
      await this.visit(`/d/${uid}`);
    }
    // The first link of each kind, and the first of each kind whose value has a sign that an address or SQL gives a meaning.
    const followed = new Set<string>();
    for (const link of this.links) {
      const isAwkward = Object.values(link.expected).some((value) => AWKWARD.test(value));
      const kind = `${uidOf(link.href)} ${Object.keys(link.expected)} ${isAwkward}`;
      if (!followed.has(kind)) await this.follow(link);
      followed.add(kind);
    }
    const tag = this.links.find(({ expected }) => expected.tag)?.expected.tag ?? "a";
    await this.visit(`/d/tubeflow-find?var-q=${encodeURIComponent(tag)}`);
    await this.visit(`/d/tubeflow-rising?var-terms=${encodeURIComponent(tag)}`);
    await this.zoom();
    await this.chooseStudy();
    await this.backend.close();
  }

  private async visit(address: string): Promise<Report> {
    const uid = uidOf(address);
    const isPictured = this.pictures !== undefined && !this.visited.has(uid);
    const picture = `${resolve(this.pictures ?? "", this.name)}-${uid.replace("tubeflow-", "")}.png` as const;
    this.visited.add(uid);
    this.backend.slowest = 0;
    const report = await this.stage.visit(this.backend, address, isPictured ? picture : undefined);
    console.log(
      `${this.name} ${address}: ${report.filled.length} panels filled, slowest query ${Math.round(this.backend.slowest)} ms`,
    );
    this.faults.push(...report.faults.map((fault) => `${this.name} ${address}: ${fault}`));
    report.filled.forEach((title) => this.filledPanels.add(`${uid}: ${title}`));
    this.links.push(...report.links.filter(({ href }) => uidOf(href)));
    return report;
  }

  private async follow({ from, href, expected }: Link): Promise<void> {
    const { variables, filled } = await this.visit(href);
    const lost = Object.keys(expected).filter((name) => name in variables && variables[name] !== expected[name]);
    if (lost.length > 0)
      this.faults.push(`${this.name}: ${from} does not arrive at its ${lost.join(" and ")} by ${href}`);
    if (filled.length === 0) this.faults.push(`${this.name}: ${from} leads to an empty dashboard by ${href}`);
  }

  /** The comparison starts with the first study, if there is one. */
  private async chooseStudy(): Promise<void> {
    const { variables } = await this.visit("/d/tubeflow-compare");
    if (variables.other === "All") return;
    const shown = await this.visit(`/d/tubeflow-overview?var-study=${variables.other}`);
    if (shown.filled.length === 0 || shown.variables.study_schema !== `study_${variables.other}`) {
      this.faults.push(`${this.name}: the overview does not show the study ${variables.other}`);
    }
  }

  /** A curve's own range must give way to one that the user has chosen. */
  private async zoom(): Promise<void> {
    const [from, to] = [Date.UTC(2007, 0), Date.UTC(2026, 0)];
    const { ranges } = await this.visit(`/d/tubeflow-time?from=${from}&to=${to}`);
    if (ranges.some((range) => String(range) !== String([from, to]))) {
      this.faults.push(`${this.name}: after a zoom, a curve is not drawn over the chosen range`);
    }
  }
}
