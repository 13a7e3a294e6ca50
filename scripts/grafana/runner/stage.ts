// Bundles the page, serves it on loopback with the dashboard files and a backend, and opens it in Chromium.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { json } from "node:stream/consumers";
import { build, type Plugin } from "esbuild";
import { launch } from "puppeteer-core";
import type { DashboardFile, Question, Report } from "../protocol";
import type { Backend } from "./backend";

export const WIDTH = 1600;
const PAGE = `<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="/main.css">
<body style="margin: 0"><div id="root" style="display: flex; box-sizing: border-box; width: 100%; min-height: 100vh; padding: 8px"></div><script src="/main.js"></script>`;

/** `@grafana/scenes` imports files of the schema without their endings, and the code editor is never shown. */
const awkwardImports: Plugin = {
  name: "awkward imports",
  setup(bundler) {
    bundler.onResolve({ filter: /ReactMonacoEditor\.mjs$/ }, ({ path }) => ({ path, external: true }));
    bundler.onResolve({ filter: /^@grafana\/schema\/dist\// }, ({ path }) => ({
      path: [".mjs", ".js"].map((ending) => resolve("node_modules", path + ending)).find(existsSync),
    }));
  },
};

async function bundle(): Promise<Map<string, Uint8Array>> {
  const { outputFiles } = await build({
    entryPoints: ["browser/main.tsx"],
    bundle: true,
    write: false,
    outdir: "/",
    logLevel: "error",
    loader: { ".ttf": "empty" },
    define: { "process.env.NODE_ENV": '"production"', global: "window" },
    // Grafana's packages read these as they load.
    banner: {
      js: "var process = { env: {} }; window.grafanaBootData = { user: {}, settings: { featureToggles: {} } };",
    },
    plugins: [awkwardImports],
  });
  const assets = new Map(outputFiles.map(({ path, contents }) => [path, contents]));
  // Grafana's own font decides what fits a column.
  for (const [name, weight] of Object.entries({ Regular: 400, Medium: 500 })) {
    const font = readFileSync(`node_modules/@fontsource/inter/files/inter-latin-${weight}-normal.woff2`);
    assets.set(`/public/fonts/inter/Inter-${name}.woff2`, font);
  }
  return assets;
}

export function readDashboard(folder: string, uid: string): DashboardFile {
  return JSON.parse(readFileSync(resolve(folder, `${uid.replace("tubeflow-", "")}.json`), "utf8"));
}

export type Stage = {
  /** Opens an address on the data of `backend`, and saves a picture of it if `picture` names a file. */
  visit(backend: Backend, address: string, picture?: `${string}.png`): Promise<Report>;
  close(): Promise<void>;
};

export async function openStage(dashboards: string): Promise<Stage> {
  const assets = await bundle();
  let current: Backend | undefined;
  const reply = async (request: IncomingMessage, path = request.url ?? ""): Promise<string | Uint8Array> => {
    if (path === "/query") return JSON.stringify(await current?.answer((await json(request)) as Question));
    if (path.startsWith("/d/")) return JSON.stringify(readDashboard(dashboards, path.slice("/d/".length)));
    return assets.get(path) ?? (path === "/" ? PAGE : "");
  };
  const server = createServer((request, response) =>
    reply(request).then(
      (body) => response.end(body),
      () => response.writeHead(404).end(),
    ),
  ).listen(0, "127.0.0.1");
  await once(server, "listening");

  const browser = await launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--disable-background-networking",
      "--disable-gpu",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
    defaultViewport: { width: WIDTH, height: 2800 },
  });
  const page = await browser.newPage();
  const crashes: string[] = [];
  page.on("pageerror", (error) => crashes.push(`the page has an error: ${String(error)}`));
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);

  return {
    async visit(backend, address, picture) {
      current = backend;
      const report = await page
        .evaluate((address) => visit(address), address)
        .catch((error) => {
          throw Error([error.message, ...crashes].join("\n"));
        });
      const clip = { x: 0, y: 0, width: WIDTH, height: report.height };
      if (picture) await page.screenshot({ path: picture, clip, captureBeyondViewport: false });
      return { ...report, faults: [...report.faults, ...crashes.splice(0)] };
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
