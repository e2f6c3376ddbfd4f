// What the map draws. Another kind of data needs only another `Layer`.

/** @import { MapData, Mover } from "./data.js" */
/** @import { Tip } from "./tooltip.js" */
import { shortened } from "./format.js";
import { coloursOf, resolved } from "./palette.js";

/** @typedef {{ x: (x: number) => number, y: (y: number) => number, width: number, height: number }} View */
/**
 * @typedef {object} Layer
 * @property {boolean} isStill Still layers lie below the others, and are not redrawn as time passes.
 * @property {(include: (x: number, y: number) => void) => void} cover Names points that must fit.
 * @property {(context: CanvasRenderingContext2D, view: View, time: number) => void} draw
 * @property {(time: number) => { name: string, colour: string }[]} [legend]
 * @property {(view: View, time: number, x: number, y: number) => Tip | null} [tip]
 */

const FRAME = 4;
const MOST_NAMED = 12;
const MOST_IN_A_TIP = 8;
const REACH = 10;

/** From the bottom up. @param {MapData} map @returns {Layer[]} */
export function layersOf(map) {
  return [outlineLayer(map), moverLayer(map)];
}

/** @param {MapData} map @returns {Layer} */
function outlineLayer({ outlines }) {
  return {
    isStill: true,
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

/** @param {MapData} map @returns {Layer} */
function moverLayer({ movers, kinds }) {
  const colours = coloursOf(kinds);
  /** @param {number} time */
  const present = (time) => movers.flatMap((mover) => placeOf(mover, time) ?? []);
  return {
    isStill: false,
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
      const radius = shown.length > 2000 ? 2 : shown.length > 150 ? 3.5 : 5.5;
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
        else context.arc(left, top, radius, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      }
      if (shown.length > MOST_NAMED) return;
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
      return kinds.map((kind, place) => ({
        name: `${kind} (${counts[place]})`,
        colour: colours[place],
      }));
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

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {number} radius @param {number} heading */
function arrowhead(context, x, y, radius, heading) {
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
