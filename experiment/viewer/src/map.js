// The map: a camera over layers.

/** @import { Clock } from "./clock.js" */
/** @import { RunData } from "./data.js" */
/** @import { Layer, View } from "./map-layers.js" */
/** @import { Steering } from "./surface.js" */
import { card, fill, html, noteBox } from "./dom.js";
import { formatNumber } from "./format.js";
import { layersOf } from "./map-layers.js";
import { legend } from "./palette.js";
import { clamp, roundStep } from "./scales.js";
import { Surface, steer, zoomButtons } from "./surface.js";
import { offerTips } from "./tooltip.js";

/** @typedef {{ x: number, y: number, scale: number }} Camera Its middle, and the pixels in a unit of y. */

const METRES_PER_DEGREE = 111_195;
const MAP_MARGIN = 22;
const MOST_ZOOM = 5000;

export class MapPart {
  /** @type {Layer[]} */
  #layers = [];
  #bounds = { west: 0, east: 0, south: 0, north: 0 };
  #isGeographic = false;
  /** Until the user steers, the map fits whatever it holds. @type {Camera | null} */
  #steered = null;
  #ground = new Surface((context) => this.#paint(context, "ground"));
  #still = new Surface((context) => this.#paint(context, "still"));
  #moving = new Surface((context) => this.#paint(context, "moving"));
  #scaleBar = html("div", { class: "scale-bar" });
  #legend = html("div");
  #notes = html("div");
  #clock;

  /** @param {Clock} clock */
  constructor(clock) {
    this.#clock = clock;
    /** @type {Steering} */
    const steering = {
      zoom: (factor, x, y) => this.#zoom(factor, x, y),
      pan: (right, down) => this.#look(this.#shifted(this.#camera(), right, down)),
      reset: () => this.#look(null),
    };
    const label = "Map. Arrow keys pan, plus and minus zoom.";
    const attributes = { class: "stage", tabindex: 0, role: "img", "aria-label": label };
    const stage = html(
      "div",
      attributes,
      this.#still.element,
      this.#moving.element,
      this.#ground.element,
      this.#scaleBar,
    );
    this.#ground.element.className = "ground";
    steer(stage, steering, true);
    offerTips(
      stage,
      (x, y) =>
        this.#layers.map((it) => it.tip?.(this.#view(), clock.time, x, y)).findLast(Boolean) ??
        null,
    );
    clock.listen(() => {
      this.#ground.redraw();
      this.#moving.redraw();
    });
    this.element = card("map", "Map", [zoomButtons(steering)], this.#notes, stage, this.#legend);
  }

  /** @param {RunData} data */
  update({ map }) {
    this.element.hidden = !map;
    if (!map) return;
    this.#ground.element.hidden = map.rasters.length === 0;
    [this.#layers, this.#isGeographic] = [layersOf(map), map.isGeographic];
    let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const layer of this.#layers) {
      layer.cover((x, y) => {
        west = Math.min(west, x);
        east = Math.max(east, x);
        south = Math.min(south, y);
        north = Math.max(north, y);
      });
    }
    if (west <= east) this.#bounds = { west, east, south, north };
    fill(this.#notes, noteBox(map.notes));
    this.#look(this.#steered);
  }

  /** A unit of x in those of y: meridians close in toward the poles. */
  #aspect() {
    const latitude = (this.#bounds.south + this.#bounds.north) / 2;
    return this.#isGeographic ? Math.max(0.05, Math.cos((latitude * Math.PI) / 180)) : 1;
  }

  /** @returns {Camera} */
  #fitted() {
    const { west, east, south, north } = this.#bounds;
    const { clientWidth, clientHeight } = this.#still.element;
    const scale = Math.min(
      (clientWidth - 2 * MAP_MARGIN) / ((east - west) * this.#aspect()),
      (clientHeight - 2 * MAP_MARGIN) / (north - south),
    );
    return { x: (west + east) / 2, y: (south + north) / 2, scale: scale < Infinity ? scale : 1000 };
  }

  #camera() {
    return this.#steered ?? this.#fitted();
  }

  /** @returns {View} */
  #view() {
    const [camera, aspect] = [this.#camera(), this.#aspect()];
    const { clientWidth: width, clientHeight: height } = this.#still.element;
    return {
      x: (x) => width / 2 + (x - camera.x) * camera.scale * aspect,
      y: (y) => height / 2 - (y - camera.y) * camera.scale,
      width,
      height,
    };
  }

  /** @param {Camera} camera @param {number} right @param {number} down */
  #shifted({ x, y, scale }, right, down) {
    return { x: x - right / scale / this.#aspect(), y: y + down / scale, scale };
  }

  /** @param {number} factor @param {number} [x] @param {number} [y] */
  #zoom(factor, x, y) {
    const [{ width, height }, fitted] = [this.#view(), this.#fitted().scale];
    const [right, down] = [(x ?? width / 2) - width / 2, (y ?? height / 2) - height / 2];
    const centred = this.#shifted(this.#camera(), -right, -down);
    centred.scale = clamp(centred.scale * factor, fitted / 2, fitted * MOST_ZOOM);
    this.#look(this.#shifted(centred, right, down));
  }

  /** @param {Camera | null} camera */
  #look(camera) {
    this.#steered = camera;
    this.#ground.redraw();
    this.#still.redraw();
    this.#moving.redraw();
  }

  /** @param {CanvasRenderingContext2D} context @param {Layer["sheet"]} sheet */
  #paint(context, sheet) {
    const [view, { time }] = [this.#view(), this.#clock];
    for (const layer of this.#layers.filter((it) => it.sheet === sheet)) {
      context.save();
      layer.draw(context, view, time);
      context.restore();
    }
    if (sheet === "still") this.#showScale();
    if (sheet === "moving")
      fill(this.#legend, legend(this.#layers.flatMap((layer) => layer.legend?.(time) ?? [])));
  }

  /** Plain x and y have no known unit, and so no scale. */
  #showScale() {
    const pixelsPerMetre = this.#camera().scale / METRES_PER_DEGREE;
    const metres = roundStep(50 / pixelsPerMetre);
    this.#scaleBar.hidden = !this.#isGeographic;
    this.#scaleBar.style.width = `${metres * pixelsPerMetre}px`;
    this.#scaleBar.textContent =
      metres < 1000 ? `${formatNumber(metres)} m` : `${formatNumber(metres / 1000)} km`;
  }
}
