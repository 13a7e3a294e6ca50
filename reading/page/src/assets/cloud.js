// A word cloud: the strongest word in the middle, and each next one at the nearest free place.

import { element, show } from "./dom.js";

const WORDS = 60;
/** In pixels. */
const [SMALLEST, LARGEST, GAP] = [11, 46, 5];
const STEPS = 3000;

/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

/** The rows have a word first and its weight fourth, the greatest first.
 * @type {Draw}
 */
export function cloud(body, { rows }) {
  const words = rows.slice(0, WORDS);
  const [most, least] = [words[0], words[words.length - 1]].map((row) => Math.sqrt(Number(row[3])));
  const area = element("div", { class: "cloud" });
  show(body, area);
  const [width, height] = [area.clientWidth, area.clientHeight];
  /** @type {Box[]} */
  const taken = [];
  for (const [word, , , weight] of words) {
    const strength = (Math.sqrt(Number(weight)) - least) / (most - least || 1);
    const link = element("a", { href: `?page=tag&var-tag=${encodeURIComponent(word ?? "")}` }, word ?? "");
    link.style.fontSize = `${SMALLEST + strength * (Math.min(LARGEST, width / 12) - SMALLEST)}px`;
    area.append(link);
    const box = freePlace(
      { x: 0, y: 0, width: link.offsetWidth + GAP, height: link.offsetHeight },
      width,
      height,
      taken,
    );
    if (box) {
      taken.push(box);
      link.style.translate = `calc(${box.x}px - 50%) calc(${box.y}px - 50%)`;
    } else link.remove();
  }
}

/** Along a spiral from the middle of an area of this size.
 * @param {Box} word @param {number} width @param {number} height @param {Box[]} taken
 */
function freePlace(word, width, height, taken) {
  const [across, down] = [(width - word.width) / 2, (height - word.height) / 2];
  for (let step = 0; step < STEPS && across > 0; step++) {
    const [angle, reach] = [step / 7, step / STEPS];
    const box = { ...word, x: across * reach * Math.cos(angle), y: down * reach * Math.sin(angle) };
    if (!taken.some((other) => overlap(box, other))) return box;
  }
}
