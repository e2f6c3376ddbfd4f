// The moment that the map and the timeline show, and the slider that moves it.

import { button, chooser, html } from "./dom.js";
import { formatSpan, formatTime } from "./format.js";
import { clamp, roundStep } from "./scales.js";

const SLIDER_STEPS = 1000;
const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 10];

export class Clock {
  time = 0;
  end = 0;
  /** In real seconds, roughly, for the whole run at the usual speed. */
  playingTime = 120;
  /** Whether it stays at the end while a live run moves that on. */
  isFollowing = false;
  /** @type {(() => void)[]} */
  #listeners = [];

  /** @param {() => void} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {number} time */
  seek(time) {
    this.time = clamp(time, 0, this.end);
    this.isFollowing = time >= this.end;
    for (const listener of this.#listeners) listener();
  }

  /** @param {number} end */
  extend(end) {
    this.end = end;
    if (this.isFollowing) this.time = end;
    for (const listener of this.#listeners) listener();
  }
}

/** @param {Clock} clock */
export function player(clock) {
  let [speed, frame] = [1, 0];
  const rate = (factor = speed) => factor * roundStep((clock.end || 1) / clock.playingTime);
  const stop = () => {
    cancelAnimationFrame(frame);
    [frame, play.textContent] = [0, "Play"];
  };
  /** @param {number} before */
  const advance = (before) => {
    frame = requestAnimationFrame((now) => {
      clock.seek(clock.time + clamp((now - before) / 1000, 0, 0.25) * rate());
      if (clock.time < clock.end) advance(now);
      else stop();
    });
  };
  const play = button("Play", () => {
    if (frame) return stop();
    if (clock.time >= clock.end) clock.seek(0);
    play.textContent = "Pause";
    advance(performance.now());
  });
  play.className = "primary";

  const slider = html("input", {
    type: "range",
    max: SLIDER_STEPS,
    "aria-label": "Simulated time",
  });
  slider.addEventListener("input", () =>
    clock.seek((slider.valueAsNumber / SLIDER_STEPS) * clock.end),
  );
  const moment = html("span", { class: "moment" });
  const speeds = chooser(
    "Speed",
    SPEEDS.map(String),
    SPEEDS.indexOf(speed),
    (at) => (speed = SPEEDS[at]),
  );
  const follow = button("Follow the run", () => clock.seek(clock.end));
  follow.className = "follow";
  let labelledRate = 0;
  clock.listen(() => {
    slider.valueAsNumber = clock.end > 0 ? (clock.time / clock.end) * SLIDER_STEPS : SLIDER_STEPS;
    slider.ariaValueText = moment.textContent = formatTime(clock.time, clock.end);
    follow.disabled = clock.isFollowing;
    if (labelledRate === rate(1)) return;
    labelledRate = rate(1);
    speeds.querySelectorAll("option").forEach((option, place) => {
      const it = rate(SPEEDS[place]);
      option.text = it >= 1 ? `${it.toLocaleString("en")}×` : `${formatSpan(it)} a second`;
    });
  });
  return html("div", { id: "player", class: "bar" }, play, moment, slider, speeds, follow);
}
