// The one tooltip of the page.

import { fill, html } from "./dom.js";
import { swatch } from "./palette.js";
import { clamp } from "./scales.js";

/** @typedef {{ title: string, lines: { text: string, value?: string, colour?: string }[] }} Tip */

const tooltip = html("div", { id: "tooltip", role: "tooltip", "aria-live": "polite", hidden: "" });

/** @param {Tip | null} tip @param {number} x @param {number} y Both in the window. */
export function showTip(tip, x, y) {
  tooltip.hidden = !tip;
  if (!tip) return;
  const lines = tip.lines.map(({ text, value, colour }) =>
    html(
      "div",
      {},
      colour && swatch(colour),
      html("span", {}, text),
      value && html("b", {}, value),
    ),
  );
  fill(tooltip, html("strong", {}, tip.title), ...lines);
  if (!tooltip.isConnected) document.body.append(tooltip);
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const left = x + width + 32 < innerWidth ? x + 14 : Math.max(4, x - 14 - width);
  tooltip.style.translate = `${left}px ${clamp(y + 14, 4, innerHeight - height - 4)}px`;
}

export function hideTip() {
  tooltip.hidden = true;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {(x: number, y: number) => Tip | null} tipAt In the element.
 */
export function offerTips(element, tipAt) {
  /** @type {GlobalEventHandlers} */
  const target = element;
  /** @param {PointerEvent} event */
  const point = ({ clientX, clientY }) => {
    const { left, top } = element.getBoundingClientRect();
    showTip(tipAt(clientX - left, clientY - top), clientX, clientY);
  };
  target.addEventListener("pointermove", point);
  target.addEventListener("pointerdown", point);
  target.addEventListener("pointerleave", hideTip);
}

addEventListener("scroll", hideTip, true);
addEventListener("focusout", hideTip);
addEventListener("keydown", (event) => event.key === "Escape" && hideTip());
