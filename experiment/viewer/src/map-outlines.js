// The map's background: outlines and their labels.

/** @import { MapData } from "./data.js" */
/** @import { Layer } from "./map-layers.js" */
import { resolved } from "./palette.js";

const LABEL_HEIGHT = 13;

/** @param {MapData} map @returns {Layer} */
export function outlineLayer({ outlines }) {
  return {
    sheet: "still",
    cover(include) {
      for (const line of outlines) {
        for (let at = 0; at < line.length; at += 2) include(line[at], line[at + 1]);
      }
    },
    draw(context, view) {
      context.strokeStyle = resolved("var(--outline)");
      context.lineWidth = outlines.length > 2000 ? 0.8 : 1.25;
      context.beginPath();
      for (const line of outlines) {
        const [x, y] = [view.x(line[0]), view.y(line[1])];
        if (line.length === 2) context.rect(x - 2, y - 2, 4, 4);
        context.moveTo(x, y);
        for (let at = 2; at < line.length; at += 2)
          context.lineTo(view.x(line[at]), view.y(line[at + 1]));
      }
      context.stroke();
    },
  };
}

/** A label that would cover another waits until the map is zoomed. @param {MapData} map @returns {Layer} */
export function labelLayer({ labels }) {
  return {
    sheet: "still",
    cover() {},
    draw(context, view) {
      context.font = `600 12px ${resolved("var(--font)")}`;
      context.fillStyle = resolved("var(--faint-ink)");
      [context.strokeStyle, context.lineWidth] = [resolved("var(--ground)"), 3];
      /** @type {{ left: number, right: number, base: number }[]} */
      const written = [];
      for (const [x, y, text] of labels) {
        const [left, base] = [view.x(x) + 2, view.y(y) - 5];
        const right = left + context.measureText(text).width;
        if (right < 0 || left > view.width || base < 0 || base > view.height + LABEL_HEIGHT)
          continue;
        const isCovering = written.some(
          (it) => it.left < right && left < it.right && Math.abs(it.base - base) < LABEL_HEIGHT,
        );
        if (isCovering) continue;
        written.push({ left, right, base });
        context.strokeText(text, left, base);
        context.fillText(text, left, base);
      }
    },
  };
}
