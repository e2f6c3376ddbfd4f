// The top of a page: what was run, and how it came out.

/** @import { Run } from "./data.js" */
import { html } from "./dom.js";
import { factorOf, formatNumber, formatSpan, naturalOrder, spaced } from "./format.js";

/** @typedef {"live" | "disconnected" | "over"} Stage */

/** More tiles than this are no longer read at a glance. */
const MOST_TILES = 10;

/**
 * @param {string} kind
 * @param {string} model
 * @param {string} status
 * @param {[name: string, value: string | null][]} facts
 */
export function masthead(kind, model, status, facts) {
  const title = html(
    "h1",
    {},
    model,
    " ",
    html("span", { class: "badge", "data-status": status }, status),
  );
  const entries = facts.map(
    ([name, value]) =>
      value && html("div", { "data-fact": name }, html("dt", {}, name), html("dd", {}, value)),
  );
  return html(
    "header",
    {},
    html("div", {}, html("p", { class: "brand" }, `Weser ${kind}`), title),
    html("dl", {}, ...entries),
  );
}

/** @param {Run} run @param {Stage} stage */
export function runHeader(run, stage) {
  // A run that is going on, or was killed, has counted nothing yet.
  const hasEnded = stage === "over" && (run.status !== "interrupted" || run.wall_seconds > 0);
  /** @param {string} text */
  const atTheEnd = (text) => (hasEnded ? text : null);
  const header = masthead("run", run.model, stage === "over" ? run.status : stage, [
    ["seed", String(run.seed)],
    ["simulated time", atTheEnd(formatSpan(run.simulated_seconds))],
    ["agents", run.agents > 0 ? formatNumber(run.agents) : null],
    ["messages", atTheEnd(formatNumber(run.messages))],
    ["digest", run.digest],
  ]);
  return [
    header,
    stage === "over" && run.error && html("p", { class: "error", role: "alert" }, run.error),
  ];
}

/** @param {Run} run */
export function kpiTiles(run) {
  const [values, units] = [new Map(Object.entries(run.kpis)), new Map(run.units)];
  const declared = [...units.keys()].filter((name) => values.has(name));
  const others = [...values.keys()].filter((name) => !units.has(name)).sort(naturalOrder);
  const prominent = (declared.length > 0 ? declared : others).slice(0, MOST_TILES);
  const rest = [...declared, ...others].filter((name) => !prominent.includes(name));
  rest.sort((a, b) => Number(values.get(a) === 0) - Number(values.get(b) === 0));
  /** @param {string} name */
  const tile = (name) => {
    const [value, unit] = [values.get(name) ?? NaN, units.get(name) ?? ""];
    return html(
      "div",
      { class: value === 0 ? "is-zero" : null, title: `${name} = ${value}` },
      html("dt", {}, spaced(name, unit)),
      html(
        "dd",
        {},
        formatNumber(value * factorOf(unit), unit === "%" ? 3 : 4),
        unit && html("small", {}, ` ${unit}`),
      ),
    );
  };
  return [
    prominent.length > 0 && html("dl", { class: "tiles" }, ...prominent.map(tile)),
    rest.length > 0 && html("dl", { class: "lesser" }, ...rest.map(tile)),
  ];
}
