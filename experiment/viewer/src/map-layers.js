// What the map draws. Another kind of data needs only another `Layer`.

/** @import { MapData, Mover } from "./data.js" */
/** @import { Tip } from "./tooltip.js" */
/** @import { Entry } from "./palette.js" */
import { naturalOrder, shortened } from "./format.js";
import { MARKERS, arrowhead, cellsOf, gridLayer, marker } from "./map-markers.js";
import { labelLayer, outlineLayer } from "./map-outlines.js";
import { pictureLayer } from "./map-pictures.js";
import { byName, coloursOf, resolved } from "./palette.js";
import { clamp } from "./scales.js";

/** @typedef {{ x: (x: number) => number, y: (y: number) => number, width: number, height: number }} View */
/**
 * @typedef {object} Layer
 * @property {"ground" | "still" | "moving"} sheet From the bottom up. The still one is not redrawn as time passes.
 * @property {(include: (x: number, y: number) => void) => void} cover Names points that must fit.
 * @property {(context: CanvasRenderingContext2D, view: View, time: number) => void} draw
 * @property {(time: number) => Entry[]} [legend]
 * @property {(view: View, time: number, x: number, y: number) => Tip | null} [tip]
 */

const FRAME = 4;
const MOST_NAMED = 12;
const MOST_IN_A_TIP = 8;
const REACH = 10;
/** In real seconds: how long a picture shows, and how long a mover rests between two jumps. */
const [PICTURE_TIME, JUMP_TIME] = [0.2, 0.4];

/** From the bottom up. @param {MapData} map @returns {Layer[]} */
export function layersOf(map) {
  const cells = cellsOf(map);
  const isBare = map.rasters.length === 0 && map.outlines.length === 0;
  return [
    pictureLayer(map.rasters),
    ...(cells && isBare ? [gridLayer(cells)] : []),
    outlineLayer(map),
    labelLayer(map),
    moverLayer(map, cells !== null),
  ];
}

/** @param {MapData} map @param {boolean} isOnGrid @returns {Layer} */
function moverLayer({ movers, kinds }, isOnGrid) {
  const [colours, sorted] = [coloursOf(kinds), kinds.toSorted(naturalOrder)];
  const shapes = kinds.map((kind) => MARKERS[isOnGrid ? sorted.indexOf(kind) % MARKERS.length : 0]);
  /** @param {number} time */
  const present = (time) => movers.flatMap((mover) => placeOf(mover, time) ?? []);
  return {
    sheet: "moving",
    cover(include) {
      for (const { frames } of movers) {
        for (let at = 0; at < frames.length; at += FRAME) {
          const [x, y] = [frames[at + 1], frames[at + 2]];
          if (x !== null && y !== null) include(x, y);
        }
      }
    },
    draw(context, view, time) {
      const [fills, ink, paper] = [
        colours.map(resolved),
        resolved("var(--ink)"),
        resolved("var(--ground)"),
      ];
      const shown = present(time)
        .map((it) => ({ ...it, left: view.x(it.x), top: view.y(it.y) }))
        .filter(
          ({ left, top }) =>
            left > -REACH && top > -REACH && left < view.width + REACH && top < view.height + REACH,
        )
        .sort((a, b) => Number(a.isMoving) - Number(b.isMoving));
      const dot = shown.length > 2000 ? 2 : shown.length > 150 ? 3.5 : 5.5;
      const radius = isOnGrid ? clamp((view.x(1) - view.x(0)) / 2, 2, REACH) : dot;
      context.strokeStyle = paper;
      for (const { left, top, kind, isMoving, toward } of shown) {
        context.fillStyle = fills[kind];
        context.beginPath();
        if (isMoving)
          arrowhead(
            context,
            left,
            top,
            radius,
            Math.atan2(view.y(toward[1]) - top, view.x(toward[0]) - left),
          );
        else marker(context, shapes[kind], left, top, radius);
        context.fill();
        if (!isOnGrid) context.stroke();
      }
      // Among many, bare numbers that come and go are only clutter.
      const areNumbers = movers.length > MOST_NAMED && shown.every((it) => /^\d+$/.test(it.name));
      if (shown.length > MOST_NAMED || areNumbers) return;
      [context.fillStyle, context.lineWidth] = [ink, 3];
      shown.forEach(({ name, left, top }, place) => {
        const near = shown
          .slice(0, place)
          .filter((it) => Math.abs(it.left - left) < 40 && Math.abs(it.top - top) < 12);
        context.strokeText(shortened(name, 24), left + 10, top + 4 + 13 * near.length);
        context.fillText(shortened(name, 24), left + 10, top + 4 + 13 * near.length);
      });
    },
    legend(time) {
      const counts = kinds.map(() => 0);
      for (const { kind } of present(time)) counts[kind] += 1;
      return byName(
        kinds.map((kind, place) => ({
          name: `${kind} (${counts[place]})`,
          colour: colours[place],
          shape: shapes[place],
        })),
      );
    },
    tip(view, time, x, y) {
      const near = present(time).filter(
        (it) => Math.hypot(view.x(it.x) - x, view.y(it.y) - y) < REACH,
      );
      const lines = near
        .slice(0, MOST_IN_A_TIP)
        .map(({ name, kind }) => ({ text: name, value: kinds[kind], colour: colours[kind] }));
      return near.length > 0
        ? { title: near.length > 1 ? `${near.length} here` : "", lines }
        : null;
    },
  };
}

/** @param {Mover} mover @param {number} time */
function placeOf({ name, frames }, time) {
  let [past, future] = [0, frames.length / FRAME];
  while (past < future) {
    const middle = (past + future) >> 1;
    if (Number(frames[middle * FRAME]) <= time) past = middle + 1;
    else future = middle;
  }
  if (past === 0) return null;
  const [since, x, y, code, until, nextX, nextY] = frames.slice(
    (past - 1) * FRAME,
    (past + 1) * FRAME,
  );
  if (x === null || y === null) return null;
  const glides = Number(code) % 2 === 1 && typeof nextX === "number" && typeof nextY === "number";
  const toward = glides ? [nextX, nextY] : [x, y];
  const share = glides ? (time - Number(since)) / (Number(until) - Number(since)) : 0;
  return {
    name,
    x: x + (toward[0] - x) * share,
    y: y + (toward[1] - y) * share,
    kind: Number(code) >> 1,
    isMoving: toward[0] !== x || toward[1] !== y,
    toward,
  };
}

/** Of some moments up to `end`, one at which the most are under way. @param {MapData} map @param {number} end */
export function busiestMoment({ movers }, end) {
  const times = Array.from({ length: 48 }, (_, place) => ((place + 0.5) / 48) * end);
  /** @param {number} time */
  const bustle = (time) =>
    movers.reduce((sum, mover) => {
      const place = placeOf(mover, time);
      return sum + (place ? 1 + Number(place.isMoving) : 0);
    }, 0);
  const counts = times.map(bustle);
  const busiest = times.filter((_, place) => counts[place] === Math.max(...counts));
  return busiest[busiest.length >> 1];
}

/**
 * The real seconds in which an eye can follow a map that changes by jumps. What glides suits any speed.
 * @param {MapData} map @param {number} end
 */
export function playingTimeOf({ movers, rasters }, end) {
  const pictures = rasters.reduce((most, it) => Math.max(most, it.frames.length), 0);
  if (movers.length === 0) return pictures > 1 ? clamp(pictures * PICTURE_TIME, 5, 120) : null;
  const rests = [];
  for (const { frames } of movers) {
    for (let at = FRAME; at < frames.length; at += FRAME) {
      if (Number(frames[at - 1]) % 2 === 1) return null;
      rests.push(Number(frames[at]) - Number(frames[at - FRAME]));
    }
  }
  const usual = Float64Array.from(rests).sort()[rests.length >> 1];
  return usual > 0 ? clamp((end / usual) * JUMP_TIME, 5, 600) : null;
}
