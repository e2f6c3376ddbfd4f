// A canvas that stays sharp and current, and the gestures that zoom and pan it.

import { button, html } from "./dom.js";
import { resolved } from "./palette.js";

/**
 * @typedef {object} Steering
 * @property {(factor: number, x?: number, y?: number) => void} zoom Around a pixel, or the middle.
 * @property {(right: number, down: number) => void} pan By pixels.
 * @property {() => void} reset
 * @property {(x: number) => void} [click]
 */

const ZOOM_STEP = 1.6;
const PAN_STEP = 60;
/** A pointer that moves fewer pixels than this has clicked. */
const LEAST_DRAG = 4;

export class Surface {
  element = html("canvas");
  #isDue = false;
  #paint;

  /** @param {(context: CanvasRenderingContext2D, width: number, height: number) => void} paint */
  constructor(paint) {
    this.#paint = paint;
    new ResizeObserver(() => this.redraw()).observe(this.element);
    matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", () =>
      this.#draw(),
    );
    matchMedia("print").addEventListener("change", () => this.#draw());
  }

  /** At most once a frame. */
  redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    this.#isDue = false;
    const { clientWidth: width, clientHeight: height } = this.element;
    const context = this.element.getContext("2d");
    if (!context || width === 0 || height === 0) return;
    this.element.width = Math.round(width * devicePixelRatio);
    this.element.height = Math.round(height * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = `11px ${resolved("var(--font)")}`;
    context.lineJoin = context.lineCap = "round";
    this.#paint(context, width, height);
  }
}

/**
 * The wheel zooms only with Ctrl, as a pinch on a touchpad does, so that it still scrolls the page.
 * @param {HTMLElement} element
 * @param {Steering} steering
 * @param {boolean} pansDown Otherwise the up and down keys are left to scroll.
 */
export function steer(element, { zoom, pan, reset, click }, pansDown) {
  /** @param {WheelEvent} event */
  const turn = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(
      Math.exp(-Math.sign(event.deltaY) * Math.min(0.3, Math.abs(event.deltaY) / 100)),
      event.offsetX,
      event.offsetY,
    );
  };
  element.addEventListener("wheel", turn, { passive: false });
  element.addEventListener("dblclick", (event) => zoom(2, event.offsetX, event.offsetY));

  /** @type {{ x: number, y: number, hasMoved: boolean } | null} */
  let drag = null;
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !(event.target instanceof HTMLCanvasElement)) return;
    event.target.setPointerCapture(event.pointerId);
    drag = { x: event.clientX, y: event.clientY, hasMoved: false };
  });
  element.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
    if (!drag || (!drag.hasMoved && Math.hypot(x - drag.x, y - drag.y) < LEAST_DRAG)) return;
    pan(x - drag.x, y - drag.y);
    drag = { x, y, hasMoved: true };
  });
  element.addEventListener("pointerup", (event) => {
    if (drag && !drag.hasMoved) click?.(event.offsetX);
    drag = null;
  });
  element.addEventListener("pointercancel", () => (drag = null));

  element.addEventListener("keydown", (event) => {
    const act = {
      "+": () => zoom(ZOOM_STEP),
      "=": () => zoom(ZOOM_STEP),
      "-": () => zoom(1 / ZOOM_STEP),
      0: reset,
      ArrowLeft: () => pan(PAN_STEP, 0),
      ArrowRight: () => pan(-PAN_STEP, 0),
      ...(pansDown && { ArrowUp: () => pan(0, PAN_STEP), ArrowDown: () => pan(0, -PAN_STEP) }),
    }[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  });
}

/** @param {Steering} steering */
export function zoomButtons({ zoom, reset }) {
  return html(
    "div",
    { class: "buttons" },
    button("−", () => zoom(1 / ZOOM_STEP), "Zoom out"),
    button("+", () => zoom(ZOOM_STEP), "Zoom in, also with Ctrl and the wheel"),
    button("Fit", reset, "Show all"),
  );
}
