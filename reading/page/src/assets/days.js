// Moves through a list of days: by a step, by a slider, or by playing them.

import { element } from "./dom.js";

const MILLISECONDS_A_DAY = 900;

/** The day that an option stands for. That of `latest` is in its text.
 * @param {HTMLOptionElement} [option]
 */
export const dayOf = (option) => option?.text.match(/\d{4}-\d\d-\d\d/)?.[0];

/** The controls for a list that has `latest` and then the newest day first, and a function that makes them show its choice.
 * @param {HTMLSelectElement} select
 */
export function dayControls(select) {
  const days = () =>
    [...select.options]
      .slice(1)
      .map(({ value }) => value)
      .reverse();
  const current = () => days().indexOf(dayOf(select.selectedOptions[0]) ?? "");
  const choose = (/** @type {number} */ place) => {
    if (!days()[place]) return false;
    select.value = days()[place];
    return select.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const steps = Object.entries({ "← Earlier": -1, "Later →": 1 }).map(([text, step]) => {
    const button = element("button", { type: "button" }, text);
    button.addEventListener("click", () => choose(current() + step));
    return button;
  });
  const slider = element("input", { type: "range", min: "0", "aria-label": "Day" });
  slider.addEventListener("input", () => choose(slider.valueAsNumber));

  const play = element("button", { type: "button", class: "play" }, "Play");
  let timer = 0;
  const pause = () => {
    clearInterval(timer);
    [timer, play.textContent] = [0, "Play"];
  };
  play.addEventListener("click", () => {
    if (timer) return pause();
    if (current() === days().length - 1) choose(0);
    play.textContent = "Pause";
    timer = setInterval(() => (select.isConnected && choose(current() + 1)) || pause(), MILLISECONDS_A_DAY);
  });

  const update = () => {
    slider.max = String(days().length - 1);
    slider.value = String(current());
  };
  return { controls: [...steps, play, slider], update };
}
