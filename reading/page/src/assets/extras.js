// Pictures that Grafana's core lacks. Each draws the rows of a dashboard's panel a second time.

import { colour, plain, plot } from "./charts.js";
import { cloud } from "./cloud.js";
import { formatNumber } from "./format.js";

/** @type {Draw} */
function treemap(body, { rows }) {
  const channels = rows.slice(0, 40);
  const trace = {
    type: "treemap",
    ids: channels.map((_, place) => `channel ${place}`),
    labels: channels.map(([name]) => plain(name)),
    parents: channels.map(() => ""),
    values: channels.map(([, , views]) => Number(views)),
    text: channels.map(([, , views]) => formatNumber(Number(views), { unit: "short" })),
    texttemplate: "%{label}<br>%{text}",
    hovertemplate: "%{label}<br>%{value:,} views<extra></extra>",
    textfont: { color: "#fff", size: 13 },
    marker: {
      colors: channels.map((_, place) => `hsl(${228 - place * 1.2}, 62%, ${46 - place / 3}%)`),
      line: { color: colour("card"), width: 2 },
      pad: { t: 0, l: 0, r: 0, b: 0 },
    },
    root: { color: "transparent" },
    pathbar: { visible: false },
  };
  plot(body, [trace], { margin: { l: 14, r: 14, t: 0, b: 14 } });
}

/** By the title of the panel whose rows they draw. They come before it.
 * @type {Record<string, { title: string, width: number, height: number, draw: Draw }>}
 */
export const EXTRAS = {
  "Channels by views": { title: "Share of views, among the first 40", width: 24, height: 10, draw: treemap },
  Keywords: { title: "Word cloud", width: 24, height: 9, draw: cloud },
};
