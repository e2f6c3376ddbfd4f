// The buttons that steer a live run.

/** @import { Status } from "./data.js" */
import { button, chooser, fill, html } from "./dom.js";
import { HOUR, MINUTE, counted, formatNumber, formatSpan, formatTime } from "./format.js";

const STEP_SPANS = [1, MINUTE, 10 * MINUTE, HOUR];
const USUAL_PACES = [0.001, 0.1, 1, 10, 60, 600, 3600];

export class Controls {
  #isPaused = false;
  /** @type {number | null | undefined} */
  #shownPace;
  #state = html("b", { id: "state", role: "status" }, "connecting");
  #time = html("span", { id: "now", class: "moment" });
  #progress = html("span", { class: "aside" });
  #pace = html("span");
  #farewell = html("span", { class: "aside" });
  #order;
  #toggle;
  #tools;

  /** @param {(order: string) => void} order */
  constructor(order) {
    this.#order = order;
    this.#toggle = button("Pause", () => order(this.#isPaused ? "resume" : "pause"));
    this.#toggle.className = "primary";
    const spans = STEP_SPANS.map((span) => button(formatSpan(span), () => order(`step?${span}`)));
    const steps = html(
      "div",
      { class: "buttons", role: "group", "aria-label": "Step" },
      button("Next event", () => order("step")),
      ...spans,
    );
    this.#tools = html(
      "div",
      { class: "tools" },
      this.#toggle,
      html("div", { class: "chooser" }, "Step", steps),
      this.#pace,
    );
    this.element = html(
      "div",
      { id: "controls", class: "bar" },
      this.#state,
      this.#time,
      this.#progress,
      this.#tools,
      this.#farewell,
    );
  }

  /** @param {Status} status */
  show({ state, time, end, pace, messages }) {
    this.#isPaused = state === "paused";
    this.#showState(state);
    this.#toggle.textContent = this.#isPaused ? "Resume" : "Pause";
    this.#time.textContent = formatTime(
      time,
      end ?? Math.max(time, HOUR),
      this.#isPaused && (end ?? 1) >= 1 ? 1e-3 : undefined,
    );
    this.#progress.textContent = `${end === null ? "" : `of ${formatSpan(end)} · `}${counted(messages, "message")}`;
    if (pace !== this.#shownPace) this.#showPace(pace);
  }

  /** @param {"over" | "disconnected"} state @param {string} farewell */
  close(state, farewell) {
    this.#showState(state);
    this.#tools.hidden = true;
    this.#farewell.textContent = farewell;
  }

  /** @param {string} state */
  #showState(state) {
    // A screen reader would announce each rewriting.
    if (this.#state.textContent !== state)
      this.#state.textContent = this.#state.dataset.status = state;
  }

  /** @param {number | null} pace */
  #showPace(pace) {
    this.#shownPace = pace;
    const factors = [...new Set([...USUAL_PACES, pace ?? 1])].sort((a, b) => a - b);
    const labels = [...factors.map((it) => `${formatNumber(it)}×`), "full speed"];
    const chosen = pace === null ? factors.length : factors.indexOf(pace);
    /** @param {number} place */
    const choose = (place) => {
      this.#shownPace = factors[place] ?? null;
      this.#order(this.#shownPace ? `pace?${this.#shownPace}` : "pace");
    };
    fill(this.#pace, chooser("Pace", labels, chosen, choose));
  }
}
