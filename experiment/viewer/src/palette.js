// Colours. They are variables of the style sheet, so that they follow the light and the dark scheme.

import { html } from "./dom.js";
import { naturalOrder } from "./format.js";

/** @typedef {{ name: string, colour: string, shape?: string }} Entry Of a legend. */

const HUES = 8;
/** These stay grey, so that colour means that something is going on. */
const QUIET_KINDS = ["(others)", "idle", "obstacle", "standing"];

/** @type {Map<string, string>} */
const kindColours = new Map(QUIET_KINDS.map((kind) => [kind, "var(--quiet)"]));

/** @param {number} place */
export function hue(place) {
  return `var(--hue-${place % HUES})`;
}

/**
 * A kind keeps its first colour in all parts. A new one gets the least used of those that the kinds
 * beside it don't have.
 * @param {string[]} kinds
 */
export function coloursOf(kinds) {
  // By name, since the order in which kinds first come differs from run to run.
  for (const kind of kinds.filter((it) => it && !kindColours.has(it)).sort()) {
    const [taken, beside] = [[...kindColours.values()], kinds.map((it) => kindColours.get(it))];
    /** @param {string} colour */
    const uses = (colour) =>
      beside.includes(colour) ? taken.length : taken.filter((it) => it === colour).length;
    const hues = Array.from({ length: HUES }, (_, place) => hue(place));
    kindColours.set(
      kind,
      hues.reduce((a, b) => (uses(b) < uses(a) ? b : a)),
    );
  }
  return kinds.map((kind) => kindColours.get(kind) ?? hue(0));
}

/** For a canvas, which knows no variables. @param {string} variable */
export function resolved(variable) {
  return getComputedStyle(document.documentElement).getPropertyValue(
    variable.slice("var(".length, -1),
  );
}

/** @param {string} colour */
export function swatch(colour, shape = "square") {
  return html("span", { class: `swatch ${shape}`, style: `background: ${colour}` });
}

/** @template {{ name: string }} Named @param {Named[]} items */
export function byName(items) {
  return items.toSorted((a, b) => naturalOrder(a.name, b.name));
}

/** @param {Entry[]} entries */
export function legend(entries) {
  const items = entries.map(({ name, colour, shape }) =>
    html("li", {}, swatch(colour, shape), name),
  );
  return html("ul", { class: "legend" }, ...items);
}
