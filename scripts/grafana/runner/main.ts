// Checks the dashboard files on each database that it is given. `scripts/test-grafana` loads those, and runs this.

import { mkdirSync, readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { faultsOfOptions } from "./option_types";
import { openStage, readDashboard } from "./stage";
import { Tour } from "./tour";

const { values, positionals: databases } = parseArgs({
  options: {
    dashboards: { type: "string", default: "../../dashboards/grafana/dashboards" },
    pictures: { type: "string" },
  },
  // Each is NAME=URL.
  allowPositionals: true,
});
if (values.pictures) mkdirSync(values.pictures, { recursive: true });

const files = readdirSync(values.dashboards).map((name) => readDashboard(values.dashboards, name.replace(".json", "")));
const ofPostgres = files.filter(({ panels }) => panels.every(({ datasource }) => datasource.type !== "prometheus"));
const faults = faultsOfOptions(files);
const neverFilled = new Set(ofPostgres.flatMap(({ uid, panels }) => panels.map(({ title }) => `${uid}: ${title}`)));

const stage = await openStage(values.dashboards);
try {
  for (const database of databases) {
    const [name, url] = database.split(/=(.*)/);
    const tour = new Tour(stage, name, url, values.pictures);
    await tour.run(ofPostgres.map(({ uid }) => uid));
    faults.push(...tour.faults);
    tour.filledPanels.forEach((panel) => neverFilled.delete(panel));
  }
} finally {
  await stage.close();
}

if (neverFilled.size > 0) console.log(`no database has data for:\n  ${[...neverFilled].join("\n  ")}`);
faults.forEach((fault) => console.error(`fault: ${fault}`));
console.log(`${faults.length} faults in ${files.length} dashboards, on ${databases.length} databases`);
process.exitCode = faults.length > 0 ? 1 : 0;
