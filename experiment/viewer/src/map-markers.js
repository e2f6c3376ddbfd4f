// The shapes of movers, and the grid of those that only ever stand on whole numbers.

/** @import { MapData } from "./data.js" */
/** @import { Layer } from "./map-layers.js" */
import { resolved } from "./palette.js";

/** @typedef {{ west: number, east: number, south: number, north: number }} Cells Their outer edges. */

/** On a grid the kinds take these in turn. The style sheet has a swatch for each. */
export const MARKERS = ["disc", "ring", "square", "diamond"];
/** In pixels. Smaller cells get no lines between them. */
const LEAST_CELL = 6;
/** With fewer places than this, or more cells a side, whole numbers are no sign of a grid. */
const FEWEST_PLACES = 20;
const MOST_CELLS = 500;

/** @param {MapData} map @returns {Cells | null} */
export function cellsOf({ movers, isGeographic }) {
  let [west, east, south, north, places] = [Infinity, -Infinity, Infinity, -Infinity, 0];
  for (const { frames } of movers) {
    for (let at = 0; at < frames.length; at += 4) {
      const [, x, y, code] = frames.slice(at, at + 4);
      if (x === null || y === null) continue;
      if (x % 1 || y % 1 || Number(code) % 2) return null;
      [west, east] = [Math.min(west, x - 0.5), Math.max(east, x + 0.5)];
      [south, north] = [Math.min(south, y - 0.5), Math.max(north, y + 0.5)];
      places += 1;
    }
  }
  const isGrid = places >= FEWEST_PLACES && Math.max(east - west, north - south) <= MOST_CELLS;
  return isGrid && !isGeographic ? { west, east, south, north } : null;
}

/** @param {Cells} cells @returns {Layer} */
export function gridLayer({ west, east, south, north }) {
  return {
    sheet: "still",
    cover(include) {
      include(west, south);
      include(east, north);
    },
    draw(context, view) {
      const [left, right, top, bottom] = [view.x(west), view.x(east), view.y(north), view.y(south)];
      if (view.x(1) - view.x(0) >= LEAST_CELL) {
        context.fillStyle = resolved("var(--rule)");
        for (let x = west; x < east; x++)
          context.fillRect(Math.round(view.x(x)), top, 1, bottom - top);
        for (let y = south; y < north; y++)
          context.fillRect(left, Math.round(view.y(y)), right - left, 1);
      }
      context.strokeStyle = resolved("var(--outline)");
      context.strokeRect(left, top, right - left, bottom - top);
    },
  };
}

/**
 * Adds one of the `MARKERS` to the path.
 * @param {CanvasRenderingContext2D} context @param {string} shape @param {number} x @param {number} y @param {number} radius
 */
export function marker(context, shape, x, y, radius) {
  if (shape === "square") {
    context.rect(x - 0.85 * radius, y - 0.85 * radius, 1.7 * radius, 1.7 * radius);
  } else if (shape === "diamond") {
    for (const [right, down] of [
      [0, -1.1],
      [1.1, 0],
      [0, 1.1],
      [-1.1, 0],
    ])
      context.lineTo(x + right * radius, y + down * radius);
  } else {
    context.arc(x, y, radius, 0, 2 * Math.PI);
    if (shape === "ring") context.arc(x, y, 0.55 * radius, 2 * Math.PI, 0, true);
  }
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {number} radius @param {number} heading */
export function arrowhead(context, x, y, radius, heading) {
  for (const [turn, reach] of [
    [0, 1.7],
    [2.4, 1.5],
    [Math.PI, 0.5],
    [-2.4, 1.5],
  ]) {
    context.lineTo(
      x + radius * reach * Math.cos(heading + turn),
      y + radius * reach * Math.sin(heading + turn),
    );
  }
  context.closePath();
}
