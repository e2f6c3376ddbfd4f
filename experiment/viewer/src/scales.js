// From values to pixels, and where an axis has its ticks.

import { DAY, HOUR, MINUTE, formatNumber, formatTime } from "./format.js";

/** @typedef {[low: number, high: number]} Interval */
/** @typedef {{ value: number, label: string }} Tick */
/** @typedef {{ domain: Interval, ticks: Tick[], title: string }} Axis */

const CLOCK_STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count, count * MINUTE]),
  ...[1, 2, 3, 6, 12, 24].map((count) => count * HOUR),
].sort((a, b) => a - b);

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** @param {number[]} values @returns {Interval} */
export function extent(values) {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** @param {Interval} from @param {Interval} to @returns {(value: number) => number} */
export function linear([low, high], [start, end]) {
  return (value) => start + ((value - low) / (high - low || 1)) * (end - start);
}

/** The next of 1, 2, 5, 10 and so on. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((it) => it * power >= least * (1 - 1e-9)) ?? 10);
}

/** @param {Interval} interval @param {number} step */
function multiples([low, high], step) {
  const first = Math.ceil(low / step - 1e-6);
  const length = Math.floor(high / step + 1e-6) - first + 1;
  return Array.from({ length }, (_, place) => (first + place) * step);
}

/** Widened to round numbers. @param {Interval} interval @param {string} title @returns {Axis} */
export function numberAxis([low, high], title, count = 5) {
  if (!(low <= high)) [low, high] = [0, 1];
  if (high - low <= Math.abs(high) * 1e-9) {
    const margin = Math.abs(high) / 10;
    [low, high] = [low - margin, high + (margin || 1)];
  }
  const step = roundStep((high - low) / count);
  /** @type {Interval} */
  const domain = [Math.floor(low / step + 1e-6) * step, Math.ceil(high / step - 1e-6) * step];
  // An interval that dips just below zero gets no whole step to itself.
  if (low < 0 && low > -step / 3 && high > step) domain[0] = -step / 3;
  const ticks = multiples(domain, step).map((value) => ({ value, label: formatNumber(value, 11) }));
  return { domain, ticks, title };
}

/** @param {Interval} domain @param {number} pixels @returns {Axis} */
export function timeAxis(domain, pixels) {
  const [start, end] = domain;
  /** @param {number} room */
  const stepFor = (room) => {
    const least = Math.max(1e-9, (end - start) / Math.max(2, pixels / room));
    if (least < 1 || end < 2 * MINUTE) return roundStep(least);
    return CLOCK_STEPS.find((it) => it >= least) ?? DAY * roundStep(least / DAY);
  };
  const step = stepFor(24 + 7 * formatTime(end, end, stepFor(60)).length);
  const ticks = multiples(domain, step).map((value) => ({
    value,
    label: formatTime(value, end, step),
  }));
  const form = end < 2 * MINUTE || step >= DAY ? "" : step >= MINUTE ? " (h:min)" : " (h:min:s)";
  return { domain, ticks, title: `simulated time${form}` };
}
