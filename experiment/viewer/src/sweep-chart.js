// One KPI of a sweep against one parameter.

/** @import { Estimate, SweepPoint } from "./data.js" */
/** @import { Axis } from "./scales.js" */
import { Chart } from "./chart.js";
import { factorOf, formatFixed, formatNumber } from "./format.js";
import { extent, numberAxis } from "./scales.js";

/** @typedef {{ key: string, values: string[] }} Parameter */
/** @typedef {{ name: string, colour: string, points: (SweepPoint | undefined)[] }} Curve A point for each value. */
/** @typedef {{ kpi: string, unit: string, isPaired: boolean }} Reading */

/** Values that span more than this factor get a logarithmic axis. */
const WIDE_RATIO = 50;

/** @param {Parameter} parameter */
export function isNumeric({ values }) {
  return (
    values.length > 1 &&
    values.every((value) => value.trim() !== "" && Number.isFinite(Number(value)))
  );
}

/** A KPI may be called like something that every object has. @param {SweepPoint | undefined} point @param {string} kpi */
export function findingOf(point, kpi) {
  return point && Object.hasOwn(point.kpis, kpi) ? point.kpis[kpi] : undefined;
}

/** A difference of shares is in percentage points. @param {Reading} reading */
export function unitOf({ unit, isPaired }) {
  return unit === "%" && isPaired ? "% points" : unit;
}

/** @param {Estimate} estimate @param {Reading} reading */
export function formatEstimate({ mean, high }, { unit, isPaired }) {
  const [value, margin] = [mean, (high ?? mean) - mean].map((it) => it * factorOf(unit));
  // Both end at the margin's second digit, since further ones would be noise.
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(margin)));
  /** @param {number} number */
  const digits = (number) => (decimals > 6 ? formatNumber(number) : formatFixed(number, decimals));
  const text = (isPaired && mean > 0 ? "+" : "") + digits(value);
  return high === null ? text : `${text} ± ${digits(margin)}`;
}

/** @param {Parameter} parameter @param {number} width */
function parameterAxis(parameter, width) {
  const numbers = isNumeric(parameter) ? parameter.values.map(Number) : null;
  const [least, most] = extent(numbers ?? []);
  const isLogarithmic = !!numbers && numbers.length > 2 && least > 0 && most / least > WIDE_RATIO;
  const places = numbers?.map((it) => (isLogarithmic ? Math.log(it) : it)) ?? [
    ...parameter.values.keys(),
  ];
  const sorted = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const gaps = sorted.slice(1).map((at, before) => places[at] - places[sorted[before]]);
  const gap = Math.min(...gaps.filter((it) => it > 0), numbers ? Infinity : 1);
  const [low, high] = extent(places);
  const margin = numbers ? (high - low) / 10 || 1 : 0.5;
  /** @type {Axis} */
  const axis = {
    domain: [low - margin, high + margin],
    ticks: [],
    title: parameter.key + (isLogarithmic ? " (logarithmic)" : ""),
  };
  const perPixel = (high - low + 2 * margin) / (width - 60);
  for (const at of sorted) {
    const last = axis.ticks.at(-1)?.value ?? -Infinity;
    if (places[at] - last >= 40 * perPixel)
      axis.ticks.push({ value: places[at], label: parameter.values[at] });
  }
  return { axis, places, sorted, gap, perPixel };
}

/** @param {Reading} reading @param {Parameter} parameter @param {Curve[]} curves @param {[number, number]} size */
export function sweepChart(reading, parameter, curves, size) {
  const { kpi, unit, isPaired } = reading;
  const { axis, places, sorted, gap, perPixel } = parameterAxis(parameter, size[0]);
  const factor = factorOf(unit);
  // The curves stand a little apart, so that their intervals don't hide each other.
  const dodge = Math.min(
    (isNumeric(parameter) ? 8 : 16) * perPixel,
    (0.6 * gap) / curves.length,
    (size[0] * perPixel) / 8 / curves.length,
  );
  const marks = curves.map(({ name, colour, points }, curve) =>
    sorted.flatMap((at) => {
      const finding = findingOf(points[at], kpi);
      const estimate = isPaired ? finding?.difference : finding;
      if (!finding || !estimate) return [];
      const [mean, low, high] = [estimate.mean, estimate.low, estimate.high].map(
        (it) => (it ?? estimate.mean) * factor,
      );
      const runs = isPaired ? [] : finding.values.map((value) => value * factor);
      const x = places[at] + (curve - (curves.length - 1) / 2) * dodge;
      return [{ at, x, name, colour, estimate, mean, low, high, runs }];
    }),
  );
  const all = marks.flat();
  const range = extent(
    all.flatMap(({ low, high, runs }) => [low, high, ...(isPaired ? [0] : runs)]),
  );
  const chart = new Chart(
    `${kpi} against ${parameter.key}`,
    size,
    axis,
    numberAxis(range, unitOf(reading), 6),
  );
  if (isPaired)
    chart.line(
      axis.domain.map((x) => [x, 0]),
      "var(--ink)",
      "baseline",
    );
  for (const { x, runs, colour } of all)
    for (const run of runs) chart.dot([x, run], colour, 2, "run");
  if (isNumeric(parameter)) {
    marks.forEach((curve, place) =>
      chart.line(
        curve.map(({ x, mean }) => [x, mean]),
        curves[place].colour,
      ),
    );
  }
  for (const { x, mean, low, high, colour } of all) {
    const cap = 3 * perPixel;
    const ends = [low, high].map((y) => [
      [x, y],
      [x - cap, y],
      [x + cap, y],
      [x, y],
    ]);
    if (low < high) chart.line(ends.flat(), colour, "interval");
    chart.dot([x, mean], colour, 4, "mean");
  }
  /** @param {number} at */
  const tip = (at) => ({
    title: parameter.key ? `${parameter.key} = ${parameter.values[at]}` : kpi,
    lines: all
      .filter((mark) => mark.at === at)
      .map(({ name, colour, estimate }) => ({
        text: `${name || kpi} (n = ${estimate.n})`,
        value: `${formatEstimate(estimate, reading)} ${unitOf(reading)}`,
        colour,
      })),
  });
  chart.explain(sorted.map((at) => ({ value: places[at], tip: () => tip(at) })));
  return chart;
}
