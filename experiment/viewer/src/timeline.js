// A lane for each subject, below a chart of how many were busy. Only the lanes in sight are drawn.

/** @import { Clock } from "./clock.js" */
/** @import { RunData, TimelineData } from "./data.js" */
/** @import { Interval } from "./scales.js" */
/** @import { Steering } from "./surface.js" */
import { CHART_RIGHT } from "./chart.js";
import { card, fill, html, noteBox } from "./dom.js";
import { counted, formatSpan, formatTime, naturalOrder, shortened } from "./format.js";
import { byName, coloursOf, legend, resolved } from "./palette.js";
import { clamp, extent, linear, timeAxis } from "./scales.js";
import { Surface, steer, zoomButtons } from "./surface.js";
import { stackedChart } from "./time-charts.js";
import { offerTips } from "./tooltip.js";

const NAMES_WIDTH = 84;
const LONGEST_LANE_NAME = 13;
/** Of the chart and the lanes together. */
const TIMELINE_HEIGHT = 500;
const TALLEST_BUSY_CHART = 260;
const LANES_HEIGHT = 374;

export class TimelinePart {
  /** @type {TimelineData} */
  #data = { width: 1, kinds: [], lanes: [], notes: [] };
  /** @type {string[]} */
  #colours = [];
  /** @type {Interval} */
  #whole = [0, 1];
  /** @type {Interval | null} */
  #zoomed = null;
  #laneHeight = 0;
  #busyHeight = 0;
  #surface = new Surface((context, width, height) => this.#paint(context, width, height));
  #track = html("div", {}, this.#surface.element);
  #busy = html("div", { class: "busy" });
  #cursor = html("div", { class: "cursor" });
  #count = html("span", { class: "aside" });
  #legend = html("div");
  #notes = html("div");
  #lanes = html("div", { class: "lanes", tabindex: 0, role: "img" }, this.#track);
  #clock;

  /** @param {Clock} clock */
  constructor(clock) {
    this.#clock = clock;
    /** @type {Steering} */
    const steering = {
      zoom: (factor, x) => this.#zoom(factor, x),
      pan: (right) =>
        this.#look(this.#timeAt(NAMES_WIDTH - right), this.#times()[1] - this.#times()[0]),
      reset: () => this.#look(0, Infinity),
      click: (x) => x >= NAMES_WIDTH && clock.seek(this.#timeAt(x)),
    };
    this.#lanes.ariaLabel = "Lanes. Arrow keys pan, plus and minus zoom.";
    this.#lanes.addEventListener("scroll", () => this.#surface.redraw());
    steer(this.#lanes, steering, false);
    offerTips(this.#surface.element, (x, y) => this.#tipAt(x, y));
    clock.listen(() => this.#placeCursor());
    const body = html("div", { class: "timeline" }, this.#busy, this.#lanes, this.#cursor);
    this.element = card(
      "timeline",
      "Timeline",
      [this.#count, zoomButtons(steering)],
      this.#notes,
      body,
      this.#legend,
    );
  }

  /** @param {RunData} data */
  update({ timeline }) {
    this.element.hidden = !timeline;
    if (!timeline) return;
    const { kinds, notes } = timeline;
    const lanes = timeline.lanes.toSorted((a, b) => naturalOrder(a.name, b.name));
    this.#data = { ...timeline, lanes };
    this.#colours = coloursOf(kinds.map((kind) => kind.name));
    const [start, end] = extent(
      lanes.flatMap(({ spans }) => extent(spans.flatMap((it) => [it[0], it[1]]))),
    );
    this.#whole = start < end ? [start, end] : [0, Math.max(1, 2 * end)];
    this.#laneHeight = clamp(Math.floor(LANES_HEIGHT / lanes.length), 12, 48);
    const height = lanes.length * this.#laneHeight;
    this.#busyHeight = Math.min(
      TALLEST_BUSY_CHART,
      TIMELINE_HEIGHT - Math.min(height, LANES_HEIGHT),
    );
    this.#busy.style.height = `${this.#busyHeight}px`;
    this.#track.style.height = `${height}px`;
    this.#lanes.style.height =
      this.#surface.element.style.height = `${Math.min(height, LANES_HEIGHT)}px`;
    this.#count.textContent = counted(lanes.length, "lane");
    fill(
      this.#legend,
      legend(byName(kinds.map(({ name }, place) => ({ name, colour: this.#colours[place] })))),
    );
    fill(this.#notes, noteBox(notes));
    this.#surface.redraw();
  }

  #times() {
    return this.#zoomed ?? this.#whole;
  }

  /** @returns {Interval} */
  #pixels() {
    return [NAMES_WIDTH, this.#surface.element.clientWidth - CHART_RIGHT];
  }

  /** @param {number} x */
  #timeAt(x) {
    return linear(this.#pixels(), this.#times())(x);
  }

  /** Without a pixel, it zooms around the cursor if that is in sight. @param {number} factor @param {number} [x] */
  #zoom(factor, x) {
    const [[start, end], { time }] = [this.#times(), this.#clock];
    const middle = time > start && time < end ? time : (start + end) / 2;
    const pivot = x === undefined ? middle : clamp(this.#timeAt(x), start, end);
    if ((end - start) / factor < Math.max(1e-8, end * 1e-8)) return;
    this.#look(pivot - (pivot - start) / factor, (end - start) / factor);
  }

  /** @param {number} start @param {number} length */
  #look(start, length) {
    const [first, last] = this.#whole;
    const from = clamp(start, first, last - length);
    this.#zoomed = length < last - first ? [from, from + length] : null;
    this.#surface.redraw();
  }

  #placeCursor() {
    const [[start, end], { time }] = [this.#times(), this.#clock];
    this.#cursor.hidden = time < start || time > end;
    this.#cursor.style.left = `${linear([start, end], this.#pixels())(time)}px`;
  }

  /** @param {CanvasRenderingContext2D} context @param {number} width @param {number} height */
  #paint(context, width, height) {
    const [times, [left, right], step] = [this.#times(), this.#pixels(), this.#laneHeight];
    const [x, fills, { scrollTop }] = [
      linear(times, [left, right]),
      this.#colours.map(resolved),
      this.#lanes,
    ];
    const [ink, gap] = [resolved("var(--faint-ink)"), Math.round(step / 7)];
    context.fillStyle = resolved("var(--rule)");
    for (const { value } of timeAxis(times, width - left).ticks)
      context.fillRect(Math.round(x(value)), 0, 1, height);
    [context.textAlign, context.textBaseline] = ["right", "middle"];
    const first = Math.floor(scrollTop / step);
    this.#data.lanes
      .slice(first, first + Math.ceil(height / step) + 1)
      .forEach(({ name, spans }, place) => {
        const top = (first + place) * step - scrollTop;
        context.fillStyle = ink;
        context.fillText(shortened(name, LONGEST_LANE_NAME), left - 6, top + step / 2, left - 6);
        for (const [start, end, kind] of spans) {
          if (end < times[0] || start > times[1]) continue;
          const from = Math.max(left, x(start));
          context.fillStyle = fills[kind];
          context.fillRect(
            from,
            top + gap,
            Math.max(0.75, Math.min(right, x(end)) - from),
            step - 2 * gap + 1,
          );
        }
      });
    this.#drawBusy(width);
    this.#placeCursor();
  }

  /** @param {number} width */
  #drawBusy(width) {
    const layers = this.#data.kinds.map(({ name, busy }, place) => ({
      name,
      colour: this.#colours[place],
      values: busy,
    }));
    const stack = {
      title: "busy, on average",
      width: this.#data.width,
      isCumulative: false,
      layers,
    };
    fill(
      this.#busy,
      stackedChart(stack, this.#times(), [width, this.#busyHeight], NAMES_WIDTH).element,
    );
  }

  /** @param {number} x @param {number} y */
  #tipAt(x, y) {
    const lane = this.#data.lanes[Math.floor((y + this.#lanes.scrollTop) / this.#laneHeight)];
    if (!lane) return null;
    if (x < NAMES_WIDTH) return { title: lane.name, lines: [] };
    /** @param {number} reach */
    const near = (reach) =>
      lane.spans.findLast(
        ([start, end]) => start <= this.#timeAt(x + reach) && end >= this.#timeAt(x - reach),
      );
    const span = near(0) ?? near(2);
    if (!span) return null;
    const [start, end, kind, detail] = span;
    const lines = [
      {
        text: this.#data.kinds[kind].name,
        value: formatSpan(end - start),
        colour: this.#colours[kind],
      },
      { text: [start, end].map((time) => formatTime(time, this.#whole[1])).join(" to ") },
      { text: detail },
    ];
    return { title: lane.name, lines };
  }
}
