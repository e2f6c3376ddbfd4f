// The frame that all charts share: axes, a grid, and tooltips by pointer or arrow keys.

/** @import { Axis } from "./scales.js" */
/** @import { Tip } from "./tooltip.js" */
import { fill, html, svg, whenSized } from "./dom.js";
import { shortened } from "./format.js";
import { legend } from "./palette.js";
import { clamp, linear } from "./scales.js";
import { offerTips, showTip } from "./tooltip.js";

/** @typedef {{ value: number, tip: () => Tip }} Stop A place along x with something to tell. */

export const CHART_RIGHT = 18;
const CHART_TOP = 22;
const CHART_BOTTOM = 38;
const LETTER_WIDTH = 6.2;

export class Chart {
  /**
   * @param {string} label
   * @param {[width: number, height: number]} size
   * @param {Axis} across
   * @param {Axis} up
   */
  constructor(label, [width, height], across, up, left = 0) {
    left ||= 12 + LETTER_WIDTH * Math.max(3, ...up.ticks.map((tick) => tick.label.length));
    const [right, bottom] = [width - CHART_RIGHT, height - CHART_BOTTOM];
    this.x = linear(across.domain, [left, right]);
    this.y = linear(up.domain, [bottom, CHART_TOP]);
    this.bottom = bottom;
    // An inner element with a view box of its own clips the marks, and needs no id.
    const window = { x: left, y: 0, width: Math.max(1, right - left), height };
    this.marks = svg("svg", { ...window, viewBox: Object.values(window).join(" ") });
    const room = Math.floor((right - left) / across.ticks.length / (LETTER_WIDTH - 0.6));
    this.element = svg(
      "svg",
      { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
      ...up.ticks.flatMap(({ value, label }) => [
        svg("path", {
          class: value === 0 ? "zero" : "grid",
          d: `M${left} ${this.y(value)}H${right}`,
        }),
        svg("text", { class: "end", x: left - 6, y: this.y(value) + 4 }, label),
      ]),
      ...across.ticks.flatMap(({ value, label }) => [
        svg("path", { class: "zero", d: `M${this.x(value)} ${bottom}v4` }),
        svg(
          "text",
          { class: "middle", x: this.x(value), y: bottom + 17 },
          shortened(label, Math.max(8, room)),
        ),
      ]),
      svg("text", { class: "middle", x: (left + right) / 2, y: height - 4 }, across.title),
      svg("text", { x: 0, y: 11 }, up.title),
      this.marks,
    );
  }

  /** @param {number[][]} points */
  #trace(points) {
    return `M${points.map(([x, y]) => `${this.x(x).toFixed(1)} ${this.y(y).toFixed(1)}`).join("L")}`;
  }

  /** @param {number[][]} points @param {string} colour */
  line(points, colour, style = "line") {
    if (points.length === 1) this.dot(points[0], colour, 2.5);
    if (points.length > 1)
      this.marks.append(svg("path", { class: style, stroke: colour, d: this.#trace(points) }));
  }

  /** @param {number[][]} lower @param {number[][]} upper @param {string} colour @param {number} opacity */
  band(lower, upper, colour, opacity) {
    if (lower.length === 0) return;
    const d = `${this.#trace([...upper, ...lower.toReversed()])}Z`;
    this.marks.append(svg("path", { fill: colour, opacity, d }));
  }

  /** @param {number[]} point @param {string} colour @param {number} r */
  dot([x, y], colour, r, style = "dot") {
    this.marks.append(
      svg("circle", { class: style, cx: this.x(x), cy: this.y(y), r, fill: colour }),
    );
  }

  /** @param {Stop[]} stops In the order of their values. */
  explain(stops) {
    if (stops.length === 0) return;
    const guide = svg("path", { class: "guide" });
    this.marks.append(guide);
    let current = -1;
    /** @param {number} place */
    const visit = (place) => {
      current = clamp(place, 0, stops.length - 1);
      guide.setAttribute("d", `M${this.x(stops[current].value)} ${CHART_TOP}V${this.bottom}`);
      return stops[current].tip();
    };
    offerTips(this.element, (x) => {
      const distances = stops.map((stop) => Math.abs(this.x(stop.value) - x));
      return visit(distances.indexOf(Math.min(...distances)));
    });
    this.element.tabIndex = 0;
    this.element.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const { left, top } = this.element.getBoundingClientRect();
      showTip(visit(current + step), left + this.x(stops[current].value), top);
    });
  }
}

/**
 * A chart with its caption, drawn anew for each width.
 * @param {[title: string, subtitle: string]} caption
 * @param {{ name: string, colour: string }[]} entries Of its legend.
 * @param {number} height
 * @param {(size: [number, number]) => Chart} draw
 */
export function figure([title, subtitle], entries, height, draw) {
  const plot = html("div", { class: "plot", style: `height: ${height}px` });
  whenSized(plot, (width) => fill(plot, draw([width, height]).element));
  const caption = html("figcaption", {}, html("b", {}, title), " ", subtitle);
  return html("figure", {}, caption, plot, entries.length > 0 && legend(entries));
}
