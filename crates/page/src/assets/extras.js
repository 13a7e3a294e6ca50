// Pictures that Grafana's core lacks. Each draws the rows of a dashboard's panel a second time.

import { colour, plain, plot } from "./charts.js";
import { cloud } from "./cloud.js";
import { formatNumber } from "./format.js";

const NEIGHBOURS = 28;

/** @type {Draw} */
function treemap(body, { rows }) {
  const channels = rows.slice(0, 40);
  const trace = {
    type: "treemap",
    ids: channels.map((_, place) => `channel ${place}`),
    labels: channels.map(([name]) => plain(name)),
    parents: channels.map(() => ""),
    values: channels.map(([, views]) => Number(views)),
    text: channels.map(([, views]) => formatNumber(Number(views), { unit: "short" })),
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

/** The video in the middle, those that link to it on the left, and those it links to on the right.
 * @type {Draw}
 */
function neighbourhood(body, { rows }) {
  const sides = [
    { link: "from", name: "Links to it", side: -1, tint: colour("second") },
    { link: "to", name: "Linked from it", side: 1, tint: colour("accent") },
  ].flatMap(({ link, name, side, tint }) => {
    const videos = rows.filter((row) => row[0] === link).slice(0, NEIGHBOURS / 2);
    const angles = videos.map((_, place) => (0.5 - (place + 0.5) / videos.length) * 2.2);
    const [x, y] = [angles.map((angle) => side * Math.cos(angle)), angles.map((angle) => angle / 1.1)];
    const spokes = { x: x.flatMap((end) => [0, end, null]), y: y.flatMap((end) => [0, end, null]) };
    const names = videos.map(([, title, id]) => title ?? id ?? "");
    const nodes = {
      name,
      x,
      y,
      mode: "markers+text",
      text: names.map((text) => plain(text.length > 18 ? `${text.slice(0, 17)}…` : text)),
      hovertext: names.map(plain),
      hoverinfo: "text",
      textposition: side < 0 ? "middle left" : "middle right",
      marker: { color: tint, opacity: 1, size: videos.map(([, , , views]) => 6 + 1.6 * Math.log10(1 + Number(views))) },
    };
    return [
      {
        ...spokes,
        mode: "lines",
        line: { color: tint, width: 1 },
        opacity: 0.35,
        hoverinfo: "skip",
        showlegend: false,
      },
      nodes,
    ];
  });
  const centre = {
    x: [0],
    y: [0],
    mode: "markers",
    marker: { size: 22, color: colour("text") },
    hoverinfo: "skip",
    showlegend: false,
  };
  const hidden = { visible: false, fixedrange: true };
  plot(body, [...sides, centre], {
    xaxis: { ...hidden, range: [-2, 2] },
    yaxis: { ...hidden, range: [-1.1, 1.1] },
    showlegend: true,
  });
}

/** By the title of the panel whose rows they draw. They come before it.
 * @type {Record<string, { title: string, width: number, height: number, draw: Draw }>}
 */
export const EXTRAS = {
  "Channels by views": { title: "Share of views", width: 24, height: 10, draw: treemap },
  Keywords: { title: "Word cloud", width: 24, height: 9, draw: cloud },
  Neighbours: { title: "Neighbourhood", width: 12, height: 12, draw: neighbourhood },
};
