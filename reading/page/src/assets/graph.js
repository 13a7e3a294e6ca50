// Grafana's node graph, for one video's neighbourhood. Only its nodes are read, since each edge leads to the middle.

import { colour, linkPoints, plain, plot } from "./charts.js";
import { address, fieldOf } from "./fields.js";

const LONGEST_NAME = 18;

/** The rows are an id, a title, a side and the views. Those that link to the video are on the left.
 * @type {Draw}
 */
export function nodeGraph(body, { columns, rows }, look) {
  const url = fieldOf(look, "id").links?.[0].url ?? "";
  const sides = [
    { name: "links to it", side: -1, tint: colour("second") },
    { name: "linked from it", side: 1, tint: colour("accent") },
  ].flatMap(({ name, side, tint }) => {
    const videos = rows.filter((row) => row[2] === name);
    const angles = videos.map((_, place) => (0.5 - (place + 0.5) / videos.length) * 2.2);
    const [x, y] = [angles.map((angle) => side * Math.cos(angle)), angles.map((angle) => angle / 1.1)];
    const spokes = { x: x.flatMap((end) => [0, end, null]), y: y.flatMap((end) => [0, end, null]) };
    const titles = videos.map(([, title]) => title ?? "");
    const nodes = {
      name,
      x,
      y,
      mode: "markers+text",
      text: titles.map((text) => plain(text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text)),
      hovertext: titles.map(plain),
      hoverinfo: "text",
      customdata: videos.map((row) => address(url, columns, row)),
      textposition: side < 0 ? "middle left" : "middle right",
      marker: { color: tint, opacity: 1, size: videos.map(([, , , views]) => 6 + 1.6 * Math.log10(1 + Number(views))) },
    };
    const line = { color: tint, width: 1 };
    return [{ ...spokes, mode: "lines", line, opacity: 0.35, hoverinfo: "skip", showlegend: false }, nodes];
  });
  const marker = { size: 22, color: colour("text") };
  const centre = { x: [0], y: [0], mode: "markers", marker, hoverinfo: "skip", showlegend: false };
  const hidden = { visible: false, fixedrange: true };
  plot(body, [...sides, centre], {
    xaxis: { ...hidden, range: [-2, 2] },
    yaxis: { ...hidden, range: [-1.1, 1.1] },
    showlegend: true,
  });
  linkPoints(body);
}
