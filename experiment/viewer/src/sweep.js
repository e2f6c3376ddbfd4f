// The page of a sweep: each KPI against the parameters.

/** @import { SweepData, SweepPoint } from "./data.js" */
/** @import { Reading } from "./sweep-chart.js" */
import { figure } from "./chart.js";
import { Fold, card, chooser, dataTable, fill, html, noteBox } from "./dom.js";
import { counted, factorOf, formatNumber, spaced, withUnit } from "./format.js";
import { hue, legend } from "./palette.js";
import { settingsTable } from "./sources.js";
import { masthead } from "./summary.js";
import { findingOf, formatEstimate, isNumeric, sweepChart, unitOf } from "./sweep-chart.js";

const NO_PARAMETER = -1;
/** More curves than this would share colours. */
const MOST_CURVES = 8;

export class SweepPage {
  #isPaired = false;
  #choices = html("div", { id: "choices", class: "bar" });
  #charts = html("div");
  #table = html("div");
  #data;
  /** The places of the parameters that go along the axis and that give the colour. */
  #across;
  #coloured;
  /** For each of the other parameters, the place of the value that is shown. */
  #held;

  /** @param {SweepData} data */
  constructor(data) {
    const { model, vary, seed, replications, scenario } = data.plan;
    this.#data = data;
    this.#across = vary.length > 0 ? Math.max(0, vary.findIndex(isNumeric)) : NO_PARAMETER;
    this.#coloured = this.#colourable()[0] ?? NO_PARAMETER;
    this.#held = vary.map(({ baseline }) => baseline ?? 0);
    const points = vary.reduce((count, { values }) => count * values.length, 1);
    const status =
      data.runs < points * replications
        ? "unfinished"
        : data.failed > 0
          ? "with failures"
          : "complete";
    document.title = `${model} sweep · Weser`;
    this.element = html(
      "main",
      {},
      masthead("sweep", model, status, [
        ["seed", String(seed)],
        ["points", formatNumber(points)],
        ["replications", formatNumber(replications)],
        ["runs", formatNumber(data.runs)],
        ["failed", formatNumber(data.failed)],
      ]),
      noteBox(data.notes),
      data.kpis.length > 0
        ? html(
            "div",
            { class: "playback" },
            this.#choices,
            card("findings", "KPIs", [], this.#charts),
            card("numbers", "Table", [], this.#table),
          )
        : html("p", { class: "note" }, "No run has given a KPI."),
      data.failed > 0 && failuresCard(data),
      card(
        "scenario",
        "Scenario",
        [],
        new Fold().show(["Settings"], () => [settingsTable(scenario)]).element,
      ),
    );
    this.#draw();
  }

  #colourable() {
    const { vary } = this.#data.plan;
    return [...vary.keys()].filter(
      (at) => at !== this.#across && vary[at].values.length <= MOST_CURVES,
    );
  }

  #draw() {
    const { plan, points, kpis, units } = this.#data;
    const isFree = (/** @type {number} */ at) => at === this.#across || at === this.#coloured;
    const shown = points.filter(({ places }) =>
      places.every((place, at) => isFree(at) || place === this.#held[at]),
    );
    const readings = kpis.map((kpi) => ({
      kpi,
      unit: new Map(units).get(kpi) ?? "",
      isPaired: this.#isPaired,
    }));
    const constants = readings.map(({ kpi }) => constantOf(shown, kpi));
    const varying = readings.filter((_, place) => constants[place] === null);
    const parameter = plan.vary[this.#across] ?? { key: "", values: ["all runs"] };
    const curves = (plan.vary[this.#coloured]?.values ?? [""]).map((name, curve) => {
      const own = shown.filter(({ places }) => (places[this.#coloured] ?? 0) === curve);
      const along = parameter.values.map((_, at) =>
        own.find(({ places }) => (places[this.#across] ?? 0) === at),
      );
      return { name, colour: hue(curve), points: along };
    });
    const figures = varying.map((reading) =>
      figure(
        [spaced(reading.kpi, reading.unit), this.#isPaired ? "against the baseline" : ""],
        [],
        220,
        (size) => sweepChart(reading, parameter, curves, size),
      ),
    );
    const same = readings.flatMap(({ kpi, unit }, place) => {
      const value = constants[place];
      return value === null
        ? []
        : [
            html(
              "div",
              {},
              html("dt", {}, spaced(kpi)),
              html("dd", {}, withUnit(value * factorOf(unit), unit)),
            ),
          ];
    });
    this.#drawChoices(isFree, curves.length > 1 ? legend(curves) : null);
    fill(
      this.#charts,
      html(
        "p",
        { class: "hint" },
        shown.length > 0 ? this.#explanation() : "The report holds no point with these values.",
      ),
      html("div", { class: "figures" }, ...figures),
      same.length > 0 && html("h3", {}, "The same in all these runs"),
      html("dl", { class: "lesser" }, ...same),
    );
    this.#drawTable(shown, varying.length > 0 ? varying : readings);
  }

  #explanation() {
    if (!this.#isPaired)
      return "Means with their 95% confidence intervals. The faint dots are single runs.";
    const baseline = this.#data.plan.vary.map(({ key, values, baseline }) =>
      baseline === null ? `the same ${key}` : `${key} = ${values[baseline]}`,
    );
    return `Mean differences from the run with the same seed and ${baseline.join(", ")}, with their 95% confidence intervals. In the table, bold ones have an interval that excludes zero.`;
  }

  /** @param {(at: number) => boolean} isFree @param {HTMLElement | null} colours */
  #drawChoices(isFree, colours) {
    const { vary } = this.#data.plan;
    const focused = [...this.#choices.querySelectorAll("select")].find(
      (it) => it === document.activeElement,
    );
    /** @type {typeof chooser} */
    const choice = (label, options, chosen, choose) =>
      chooser(label, options, chosen, (place) => {
        choose(place);
        this.#draw();
      });
    const colourable = [NO_PARAMETER, ...this.#colourable()];
    fill(
      this.#choices,
      vary.length > 0 &&
        choice(
          "Show",
          ["means", "paired differences"],
          Number(this.#isPaired),
          (it) => (this.#isPaired = it === 1),
        ),
      vary.length > 1 &&
        choice(
          "Against",
          vary.map(({ key }) => key),
          this.#across,
          (at) => this.#putAcross(at),
        ),
      ...vary.map(
        ({ key, values }, at) =>
          !isFree(at) && choice(key, values, this.#held[at], (it) => (this.#held[at] = it)),
      ),
      colourable.length > 1 &&
        choice(
          "Colour",
          colourable.map((at) => vary[at]?.key ?? "none"),
          colourable.indexOf(this.#coloured),
          (it) => (this.#coloured = colourable[it]),
        ),
      colours,
    );
    [...this.#choices.querySelectorAll("select")].find((it) => it.name === focused?.name)?.focus();
  }

  /** @param {number} at */
  #putAcross(at) {
    const before = this.#across;
    this.#across = at;
    if (this.#coloured === at)
      this.#coloured = this.#colourable().includes(before) ? before : NO_PARAMETER;
  }

  /** @param {SweepPoint[]} shown @param {Reading[]} readings */
  #drawTable(shown, readings) {
    const { plan, points } = this.#data;
    /** @param {SweepPoint} point @param {Reading} reading */
    const cell = (point, reading) => {
      if (this.#isPaired && points[point.baseline] === point)
        return html("span", { class: "aside" }, "baseline");
      const finding = findingOf(point, reading.kpi);
      const estimate = this.#isPaired ? finding?.difference : finding;
      if (!estimate) return "";
      const isClear = this.#isPaired && (estimate.low ?? 0) * (estimate.high ?? 0) > 0;
      return html(
        isClear ? "b" : "span",
        { title: counted(estimate.n, "run") },
        formatEstimate(estimate, reading),
      );
    };
    const headings = readings.map(
      (it) => spaced(it.kpi, it.unit) + (it.unit ? ` (${unitOf(it)})` : ""),
    );
    const rows = shown.map((point) => [
      ...point.places.map((place, at) => plan.vary[at].values[place]),
      ...readings.map((it) => cell(point, it)),
    ]);
    fill(this.#table, dataTable("KPIs", [...plan.vary.map(({ key }) => key), ...headings], rows));
  }
}

/** The value that a KPI has in all runs at these points, if it has just one. @param {SweepPoint[]} points @param {string} kpi */
function constantOf(points, kpi) {
  const findings = points.flatMap((point) => findingOf(point, kpi) ?? []);
  const isConstant = findings.every(
    ({ mean, sd, difference }) => !sd && mean === findings[0].mean && !difference?.mean,
  );
  return isConstant ? (findings[0]?.mean ?? NaN) : null;
}

/** @param {SweepData} data */
function failuresCard({ plan, failures, failed }) {
  const headings = ["run", ...plan.vary.map(({ key }) => key), "error"];
  const rows = failures.map(({ run, values, error }) => [run, ...values, error]);
  const notes =
    failures.length < failed ? [`These are the first ${failures.length}. runs.csv has all.`] : [];
  return card(
    "failures",
    counted(failed, "failed run"),
    [],
    noteBox(notes),
    dataTable("Failures", headings, rows),
  );
}
