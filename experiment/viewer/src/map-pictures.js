// Rasters on the map: each subject's latest picture, stretched over its rectangle.

/** @import { Picture, Raster } from "./data.js" */
/** @import { Layer, View } from "./map-layers.js" */
import { html } from "./dom.js";
import { formatNumber } from "./format.js";
import { hue, resolved } from "./palette.js";

const FULL = 9;
const [ZERO, LETTER_A] = ["0".charCodeAt(0), "a".charCodeAt(0)];

/** @param {Raster[]} rasters @returns {Layer} */
export function pictureLayer(rasters) {
  const tables = [...new Set(rasters.map((it) => it.table))];
  /** @param {string} table */
  const colourOf = (table) => (table === tables[0] ? "var(--ink)" : hue(tables.indexOf(table) - 1));
  /** @param {number} time */
  const standing = (time) =>
    rasters.flatMap(({ table, name, frames }) => {
      const picture = frames.findLast(([since]) => since <= time)?.[1];
      return picture ? [{ table, name, picture }] : [];
    });
  /** Those of the last drawing alone. @type {Map<Picture, { ink: string, image: HTMLCanvasElement }>} */
  let images = new Map();
  return {
    sheet: "ground",
    cover(include) {
      for (const [, picture] of rasters.flatMap((it) => it.frames)) {
        if (!picture) continue;
        const [x, y, width, height] = picture;
        include(x, y);
        include(x + width, y + height);
      }
    },
    draw(context, view, time) {
      const inks = new Map(tables.map((table) => [table, resolved(colourOf(table))]));
      const [shown, earlier] = [standing(time), images];
      images = new Map();
      context.imageSmoothingEnabled = false;
      context.fillStyle = resolved("var(--wash)");
      for (const { picture } of shown) context.fillRect(...boxOf(picture, view));
      for (const { table, picture } of shown) {
        const [ink, known] = [inks.get(table) ?? "", earlier.get(picture)];
        const image = known?.ink === ink ? known.image : imageOf(picture, ink);
        images.set(picture, { ink, image });
        context.drawImage(image, ...boxOf(picture, view));
      }
    },
    legend: () => tables.map((name) => ({ name, colour: colourOf(name) })),
    tip(view, time, x, y) {
      for (const { table, name, picture } of standing(time).reverse()) {
        const [[left, top, width, height], [, , , , columns, rows]] = [
          boxOf(picture, view),
          picture,
        ];
        const column = Math.floor(((x - left) / width) * columns);
        const row = Math.floor(((y - top) / height) * rows);
        if (!(column >= 0 && column < columns && row >= 0 && row < rows)) continue;
        const value = `${formatNumber(shadesOf(picture)[row * columns + column])} of ${FULL}`;
        return { title: name, lines: [{ text: table, value, colour: colourOf(table) }] };
      }
      return null;
    },
  };
}

/**
 * On whole pixels of the screen, so that no seam shows between neighbours.
 * @param {Picture} picture @param {View} view
 * @returns {[left: number, top: number, width: number, height: number]}
 */
function boxOf([x, y, width, height], view) {
  const [left, top, right, bottom] = [
    view.x(x),
    view.y(y + height),
    view.x(x + width),
    view.y(y),
  ].map((it) => Math.round(it * devicePixelRatio) / devicePixelRatio);
  return [left, top, right - left, bottom - top];
}

/** @param {Picture} picture */
function shadesOf([, , , , columns, rows, digits]) {
  const shades = new Uint8Array(columns * rows);
  for (let [at, point] = [0, 0]; at < digits.length; at++) {
    const code = digits.charCodeAt(at);
    if (code >= LETTER_A) point += code - LETTER_A + 1;
    else shades[point++] = code - ZERO;
  }
  return shades;
}

/** With a pixel for each point. @param {Picture} picture @param {string} ink */
function imageOf(picture, ink) {
  const [, , , , width, height] = picture;
  const [canvas, mask] = [html("canvas", { width, height }), new ImageData(width, height)];
  shadesOf(picture).forEach((shade, point) => (mask.data[4 * point + 3] = (255 * shade) / FULL));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.putImageData(mask, 0, 0);
  [context.globalCompositeOperation, context.fillStyle] = ["source-in", ink];
  context.fillRect(0, 0, width, height);
  return canvas;
}
