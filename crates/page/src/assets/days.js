// Moves through a list of days: by a step, by a slider, or by playing them.

import { element } from "./dom.js";

const MILLISECONDS_A_DAY = 900;

/** The controls for a list that has the newest day first, and a function that makes them show its choice.
 * @param {HTMLSelectElement} select
 */
export function dayControls(select) {
  const choose = (/** @type {number} */ index) => {
    if (!select.options[index]) return false;
    select.selectedIndex = index;
    return select.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const steps = Object.entries({ "← Earlier": 1, "Later →": -1 }).map(([text, step]) => {
    const button = element("button", { type: "button" }, text);
    button.addEventListener("click", () => choose(select.selectedIndex + step));
    return button;
  });
  const slider = element("input", { type: "range", min: "0", "aria-label": "Day" });
  slider.addEventListener("input", () => choose(select.length - 1 - slider.valueAsNumber));

  const play = element("button", { type: "button", class: "play" }, "Play");
  let timer = 0;
  const pause = () => {
    clearInterval(timer);
    [timer, play.textContent] = [0, "Play"];
  };
  play.addEventListener("click", () => {
    if (timer) return pause();
    if (select.selectedIndex === 0) choose(select.length - 1);
    play.textContent = "Pause";
    timer = setInterval(() => (select.isConnected && choose(select.selectedIndex - 1)) || pause(), MILLISECONDS_A_DAY);
  });

  const update = () => {
    slider.max = String(select.length - 1);
    slider.value = String(select.length - 1 - select.selectedIndex);
  };
  return { controls: [...steps, play, slider], update };
}
