// Each table over time, with the most telling charts first.

/** @import { Measure, RunData, Table } from "./data.js" */
/** @import { Interval } from "./scales.js" */
import { figure } from "./chart.js";
import { Fold, card, chooser, fill, html } from "./dom.js";
import { counted, formatSpan, spaced } from "./format.js";
import { coloursOf, hue } from "./palette.js";
import { extent } from "./scales.js";
import { measureChart, stackedChart, subjectLines } from "./time-charts.js";

/** @typedef {{ table: Table, measure: Measure | null, rank: number }} Subject Rows, without a measure. */

const FIRST_CHARTS = 6;
const SERIES_HEIGHT = 200;
/** With fewer bins than this, a chart shows little of a course. */
const TELLING_BINS = 6;
const DULL = 1000;

export class SeriesPart {
  #isCumulative = true;
  #draw = () => {};
  #first = html("div", { class: "figures" });
  #rest = new Fold();
  #counting = chooser("Rows", ["in total", "per interval"], 0, (place) => {
    this.#isCumulative = place === 0;
    this.#draw();
  });
  element = card("series", "Over time", [this.#counting], this.#first, this.#rest.element);

  /** @param {RunData} data */
  update({ tables, run }) {
    const units = new Map(run.units);
    const timed = tables.filter((table) => filledBins(table).length > 1);
    const subjects = timed.flatMap(subjectsOf).sort((a, b) => a.rank - b.rank);
    const count = Math.min(FIRST_CHARTS, subjects.filter((it) => it.rank < DULL).length || 3);
    const [first, rest] = [subjects.slice(0, count), subjects.slice(count)];
    /** @param {Subject[]} group */
    const draw = (group) => {
      const times = extent(
        group.flatMap(({ table }) =>
          filledBins(table).flatMap((bin) => [bin * table.width, (bin + 1) * table.width]),
        ),
      );
      return group.map(({ table, measure }) =>
        measure
          ? measureFigure(table, measure, units.get(measure.name) ?? "", times)
          : rowsFigure(table, this.#isCumulative, times),
      );
    };
    rest.sort((a, b) => tables.indexOf(a.table) - tables.indexOf(b.table));
    this.element.hidden = subjects.length === 0;
    this.#rest.element.hidden = rest.length === 0;
    this.#draw = () => {
      fill(this.#first, ...draw(first));
      this.#rest.show([counted(rest.length, "more chart")], () => [
        html("div", { class: "figures" }, ...draw(rest)),
      ]);
    };
    this.#draw();
  }
}

/** @param {Table} table */
function filledBins({ kinds }) {
  return [...(kinds[0]?.counts.keys() ?? [])].filter((bin) =>
    kinds.some((it) => it.counts[bin] > 0),
  );
}

/** The tables take turns, so that each has its best chart before any has a second. @param {Table} table */
function subjectsOf(table) {
  /** @param {string[]} columns */
  const has = (...columns) => columns.some((it) => table.columns.includes(it));
  const isShownElsewhere = has("since", "until", "x", "lon");
  const base = (filledBins(table).length < TELLING_BINS ? DULL : 0) + (isShownElsewhere ? 0.5 : 0);
  const telling = table.measures.filter((measure) => isTelling(measure, table.width));
  const isOnlyForTheMap = has("path", "x", "lon") && !has("since");
  const rowsRank = isOnlyForTheMap ? DULL : table.splitBy ? 0 : telling.length + 1;
  /** @type {Subject[]} */
  const measures = table.measures.map((measure) => {
    const rank = telling.includes(measure)
      ? telling.indexOf(measure) + (table.splitBy ? 1 : 0)
      : DULL;
    return { table, measure, rank: base + rank };
  });
  return [{ table, measure: null, rank: base + rowsRank }, ...measures];
}

/**
 * Not if it never changes, nor if it is a time that just follows the rows' own.
 * @param {Measure} measure @param {number} width
 */
function isTelling({ points }, width) {
  const [low, high] = extent(points.flatMap(([, , min, max]) => [min, max]));
  const isClock = points.every(([time, mean]) => mean >= time / 3 && mean <= 1.5 * time + width);
  return low < high && !isClock;
}

/** @param {Table} table @param {boolean} isCumulative @param {Interval} times */
function rowsFigure({ name, kinds, splitBy, width }, isCumulative, times) {
  const colours = coloursOf(kinds.map((kind) => kind.name));
  const layers = kinds.map(({ name, counts }, place) => {
    let total = 0;
    const values = isCumulative ? counts.map((count) => (total += count)) : counts;
    return { name: name || "rows", colour: colours[place], values };
  });
  const title = isCumulative ? "rows so far" : `rows per ${formatSpan(width)}`;
  return figure(
    [spaced(name), splitBy ? `by ${splitBy}` : ""],
    splitBy ? layers : [],
    SERIES_HEIGHT,
    (size) => stackedChart({ title, width, isCumulative, layers }, times, size),
  );
}

/** @param {Table} table @param {Measure} measure @param {string} unit @param {Interval} times */
function measureFigure({ name, width }, measure, unit, times) {
  const mean = { name: `mean per ${formatSpan(width)}`, colour: hue(0) };
  const range = { name: "least to most", colour: `color-mix(in srgb, ${hue(0)} 22%, transparent)` };
  const hasRange = measure.points.some(([, , min, max]) => min < max);
  const entries =
    measure.lines.length > 0 ? subjectLines(measure) : hasRange ? [mean, range] : [mean];
  return figure(
    [spaced(measure.name, unit), `of ${spaced(name)}`],
    entries,
    SERIES_HEIGHT,
    (size) => measureChart(measure, unit, width, times, size),
  );
}
