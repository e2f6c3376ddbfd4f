// Each table over time, with the most telling charts first.

/** @import { Measure, RunData, Table } from "./data.js" */
/** @import { Interval } from "./scales.js" */
import { figure } from "./chart.js";
import { Fold, card, chooser, fill, html, noteBox } from "./dom.js";
import { counted, formatSpan, spaced } from "./format.js";
import { byName, coloursOf, hue } from "./palette.js";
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
  #notes = html("div");
  #rest = new Fold();
  #counting = chooser("Rows", ["in total", "per interval"], 0, (place) => {
    this.#isCumulative = place === 0;
    this.#draw();
  });
  element = card(
    "series",
    "Over time",
    [this.#counting],
    this.#notes,
    this.#first,
    this.#rest.element,
  );

  /** @param {RunData} data */
  update({ tables, run }) {
    const units = new Map(run.units);
    const measures = tables.flatMap((table) => table.measures);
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
          ? measureFigure(table, measure, measures, units.get(measure.name) ?? "", times)
          : rowsFigure(table, this.#isCumulative, times),
      );
    };
    rest.sort((a, b) => tables.indexOf(a.table) - tables.indexOf(b.table));
    fill(this.#notes, noteBox(timed.flatMap((table) => table.notes)));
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
  const telling = table.measures.filter((measure) => isTelling(measure));
  const isOnlyForTheMap = has("path", "x", "lon") && !has("since");
  const isSampled = !table.splitBy && table.measures.length > 0 && isSteady(table);
  const rowsRank = isOnlyForTheMap || isSampled ? DULL : table.splitBy ? 0 : telling.length + 1;
  /** @type {Subject[]} */
  const measures = table.measures.map((measure) => {
    const rank = telling.includes(measure)
      ? telling.indexOf(measure) + (table.splitBy ? 1 : 0)
      : DULL;
    return { table, measure, rank: base + rank };
  });
  return table.countsThings
    ? [{ table, measure: null, rank: base + rowsRank }, ...measures]
    : measures;
}

/** Whether its rows come as by a clock, so that their number tells nothing. @param {Table} table */
function isSteady(table) {
  const counts = filledBins(table)
    .map((bin) => table.kinds[0].counts[bin])
    .slice(1, -1);
  // A bin may hold one tick more than another.
  return new Set(counts).size <= 2;
}

/**
 * Not if none of its lines changes after the start, nor if it is a time that just follows the rows' own.
 * @param {Measure} measure
 */
function isTelling({ points, lines, width }) {
  const courses = lines.length > 0 ? lines.map((it) => it.points.slice(1)) : [points];
  const changes = courses.some((course) => {
    const values = course.flatMap(([, , min, max]) => [min, max]);
    return values.some((value) => value !== values[0]);
  });
  const isClock = points.every(([time, mean]) => mean >= time / 3 && mean <= 1.5 * time + width);
  return changes && !isClock;
}

/** @param {Table} table @param {boolean} isCumulative @param {Interval} times */
function rowsFigure({ name, kinds, splitBy, width }, isCumulative, times) {
  const sorted = byName(kinds);
  const colours = coloursOf(sorted.map((kind) => kind.name));
  const layers = sorted.map(({ name, counts }, place) => {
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

/** @param {Table} table @param {Measure} measure @param {Measure[]} all @param {string} unit @param {Interval} times */
function measureFigure({ name }, measure, all, unit, times) {
  const mean = { name: `mean per ${formatSpan(measure.width)}`, colour: hue(0) };
  const range = { name: "least to most", colour: `color-mix(in srgb, ${hue(0)} 22%, transparent)` };
  const hasRange = !measure.isLevel && measure.points.some(([, , min, max]) => min < max);
  const subjects = subjectLines(measure, all);
  return figure(
    [spaced(measure.name, unit), `of ${spaced(name)}`],
    subjects.length === 0 && hasRange ? [mean, range] : subjects,
    SERIES_HEIGHT,
    (size) => measureChart(measure, subjects, unit, times, size),
  );
}
