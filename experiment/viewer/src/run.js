// The page of one run. A live page shows it newer data again and again, so the parts keep their state.

/** @import { RunData } from "./data.js" */
/** @import { Stage } from "./summary.js" */
import { Clock, player } from "./clock.js";
import { ConversationsPart } from "./conversations.js";
import { fill, html, noteBox } from "./dom.js";
import { busiestMoment, playingTimeOf } from "./map-layers.js";
import { MapPart } from "./map.js";
import { SeriesPart } from "./series.js";
import { ScenarioPart, TablesPart } from "./sources.js";
import { kpiTiles, runHeader } from "./summary.js";
import { TimelinePart } from "./timeline.js";

export class RunPage {
  clock = new Clock();
  conversations = new ConversationsPart();
  #header = html("div");
  #kpis = html("section", { id: "kpis", "aria-label": "KPIs" });
  #player = player(this.clock);
  #parts;

  /** @param {HTMLElement} [controls] Those of a live run. */
  constructor(controls) {
    const [map, timeline] = [new MapPart(this.clock), new TimelinePart(this.clock)];
    const [series, tables, scenario] = [new SeriesPart(), new TablesPart(), new ScenarioPart()];
    // The timeline comes first, so that its kinds get the most distinct colours.
    this.#parts = [timeline, map, series, this.conversations, tables, scenario];
    const places = html("div", { class: "pair" }, map.element, timeline.element);
    this.element = html(
      "main",
      {},
      this.#header,
      controls,
      this.#kpis,
      html("div", { class: "playback" }, this.#player, places),
      series.element,
      this.conversations.element,
      html("div", { class: "pair" }, tables.element, scenario.element),
    );
  }

  /** @param {RunData} data @param {Stage} stage */
  update(data, stage) {
    document.title = `${data.run.model} · Weser`;
    this.element.classList.toggle("is-going", stage === "live");
    fill(this.#header, ...runHeader(data.run, stage), noteBox(data.notes));
    fill(this.#kpis, ...kpiTiles(data.run));
    this.#player.hidden = !data.map && !data.timeline;
    for (const part of this.#parts) part.update(data);
  }
}

/** @param {RunData} data */
export function showRun(data) {
  const page = new RunPage();
  page.update(data, "over");
  document.body.append(page.element);
  const end = data.run.simulated_seconds || lastRowTime(data);
  page.clock.playingTime = (data.map && playingTimeOf(data.map, end)) ?? page.clock.playingTime;
  page.clock.extend(end);
  page.clock.seek(openingMoment(data, page.clock.end));
  const packed = data.conversations;
  // A timer set within a frame fires after that frame is painted.
  if (packed) requestAnimationFrame(() => setTimeout(() => page.conversations.unpack(packed)));
}

/** A run that was killed has not said how far it came. @param {RunData} data */
function lastRowTime({ tables }) {
  return Math.max(0, ...tables.map(({ kinds, width }) => (kinds[0]?.counts.length ?? 0) * width));
}

/** @param {RunData} data @param {number} end */
function openingMoment({ map, timeline }, end) {
  if (map?.movers.length) return busiestMoment(map, end);
  if (map?.rasters.length) return end / 2;
  if (!timeline) return 0;
  const totals = timeline.kinds[0].busy.map((_, bin) =>
    timeline.kinds.reduce((sum, it) => sum + it.busy[bin], 0),
  );
  return (totals.indexOf(Math.max(...totals)) + 0.5) * timeline.width;
}
