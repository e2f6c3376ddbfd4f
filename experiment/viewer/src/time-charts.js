// Charts over simulated time: amounts that stack, and measures with their spread.

/** @import { Measure } from "./data.js" */
/** @import { Interval } from "./scales.js" */
import { Chart } from "./chart.js";
import { factorOf, formatNumber, formatTime, withUnit } from "./format.js";
import { byName, hue } from "./palette.js";
import { extent, numberAxis, timeAxis } from "./scales.js";

/**
 * @typedef {object} Stack
 * @property {string} title What the values count.
 * @property {number} width Of a bin.
 * @property {boolean} isCumulative Whether a value holds at its bin's end, rather than all through it.
 * @property {{ name: string, colour: string, values: number[] }[]} layers
 */

const AXIS_MARGINS = 60;

/** @param {Stack} stack @param {Interval} times @param {[number, number]} size */
export function stackedChart({ title, width, isCumulative, layers }, times, size, left = 0) {
  let tops = layers[0].values.map(() => 0);
  const levels = [
    tops,
    ...layers.map(({ values }) => (tops = tops.map((top, bin) => top + values[bin]))),
  ];
  const up = numberAxis([0, extent(tops)[1]], title, size[1] < 160 ? 3 : 5);
  const chart = new Chart(title, size, timeAxis(times, size[0] - (left || AXIS_MARGINS)), up, left);
  /** @param {number[]} level */
  const edge = (level) =>
    level.flatMap((value, bin) => [
      [bin * width, isCumulative ? (level[bin - 1] ?? 0) : value],
      [isCumulative && bin === level.length - 1 ? times[1] : (bin + 1) * width, value],
    ]);
  layers.forEach(({ colour }, at) =>
    chart.band(edge(levels[at]), edge(levels[at + 1]), colour, 0.85),
  );
  /** @param {number} bin */
  const moment = (bin) => formatTime(bin * width, times[1], width % 60 ? Math.min(1, width) : 60);
  /** @param {number} bin */
  const tip = (bin) => ({
    title: isCumulative ? `until ${moment(bin + 1)}` : `${moment(bin)} to ${moment(bin + 1)}`,
    lines: layers
      .map(({ name, colour, values }) => ({
        text: name,
        colour,
        value: formatNumber(values[bin], 3),
      }))
      .reverse(),
  });
  const stops = tops.map((_, bin) => ({
    value: (bin + (isCumulative ? 1 : 0.5)) * width,
    tip: () => tip(bin),
  }));
  chart.explain(stops.filter(({ value }) => value >= times[0] && value <= times[1] + width));
  return chart;
}

/**
 * The subjects that have a line of their own, in the colours of the fullest chart that has them all.
 * @param {Measure} measure @param {Measure[]} all
 */
export function subjectLines({ lines }, all) {
  const [names] = all
    .map((it) => byName(it.lines).map(({ name }) => name))
    .filter((names) => lines.every(({ name }) => names.includes(name)))
    .sort((a, b) => b.length - a.length);
  return byName(lines).map((line) => ({ ...line, colour: hue(names.indexOf(line.name)) }));
}

/**
 * @param {Measure} measure
 * @param {ReturnType<typeof subjectLines>} subjects
 * @param {string} unit
 * @param {Interval} times
 * @param {[number, number]} size
 */
export function measureChart(measure, subjects, unit, times, size) {
  const { width, isLevel } = measure;
  const factor = factorOf(unit);
  /** @param {number[][]} points @param {number} column */
  const curve = (points, column) => points.map((point) => [point[0], point[column] * factor]);
  const [least, most] = [curve(measure.points, 2), curve(measure.points, 3)];
  const lines =
    subjects.length > 0
      ? subjects
      : [{ name: isLevel ? "level" : "mean", colour: hue(0), points: measure.points }];
  const shown =
    subjects.length > 0 ? lines.flatMap((it) => curve(it.points, 1)) : [...least, ...most];
  const up = numberAxis(extent(shown.map(([, value]) => value)), unit);
  const chart = new Chart(measure.name, size, timeAxis(times, size[0] - AXIS_MARGINS), up);
  if (subjects.length === 0 && !isLevel) chart.band(least, most, hue(0), 0.18);
  for (const { points, colour } of lines)
    chart.line(curve(isLevel ? stepsOf(points, times[1]) : points, 1), colour);

  /** @param {number} value */
  const amount = (value) => withUnit(value * factor, unit);
  /** @param {number[]} point */
  const tip = ([time, , min, max]) => {
    const means = lines.flatMap(({ name, colour, points }) => {
      const point = points.find(([it]) => Math.floor(it / width) === Math.floor(time / width));
      return point ? [{ text: name, colour, value: amount(point[1]) }] : [];
    });
    const range = min < max ? [{ text: "range", value: `${amount(min)} to ${amount(max)}` }] : [];
    return { title: formatTime(time, times[1]), lines: [...means, ...range] };
  };
  chart.explain(measure.points.map((point) => ({ value: point[0], tip: () => tip(point) })));
  return chart;
}

/** A level goes through all that it was in a bin, and holds its last. @param {number[][]} points @param {number} end */
function stepsOf(points, end) {
  return points.flatMap(([time, last, min, max], place) => [
    [time, min],
    [time, max],
    [time, last],
    [points[place + 1]?.[0] ?? end, last],
  ]);
}
