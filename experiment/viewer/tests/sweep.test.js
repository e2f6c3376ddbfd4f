import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { choose, inReport, newFolder, results, textOf, texts, weser } from "./harness.js";

const SMALL = ["sweep", "freight", "--set", "orders=12", "--replications", "3"];
const FIRST_CHART = "#findings figure:first-child";
const grid = results(
  ...SMALL,
  "--vary",
  "dispatch=cheapest-insertion,nearest-truck",
  "--vary",
  "trucks=2,3,6",
  "--vary",
  "offers=2,4",
);

function count(page, selector) {
  return page.$$eval(selector, (all) => all.length);
}

async function column(page, heading) {
  const place = (await texts(page, "#numbers th")).indexOf(heading);
  return texts(page, `#numbers td:nth-child(${place + 1})`);
}

test("a sweep shows means, intervals and runs against a numeric parameter", (t) =>
  inReport(t, grid, async (page) => {
    assert.deepEqual(await texts(page, ".legend li"), ["cheapest-insertion", "nearest-truck"]);
    assert.equal(await count(page, `${FIRST_CHART} .run`), 18);
    assert.ok((await count(page, `${FIRST_CHART} .interval`)) > 0);
    const [two, three, six] = await page.$$eval(`${FIRST_CHART} .mean`, (all) =>
      all.map((it) => it.cx.baseVal.value),
    );
    assert.equal(Math.round((six - three) / (three - two)), 3);

    const [headings, ...runs] = readFileSync(join(grid, "runs.csv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const field = (run, name) => run[headings.indexOf(name)];
    const first = runs.filter((run) =>
      ["dispatch", "trucks", "offers"].every((key) => field(run, key) === field(runs[0], key)),
    );
    const mean = first.reduce((sum, run) => sum + Number(field(run, "distance")), 0) / first.length;
    const [shown] = await column(page, "distance (km)");
    assert.equal(Math.round(parseFloat(shown.replaceAll(",", ""))), Math.round(mean));
  }));

test("the parameters can change places, and a further one is chosen", (t) =>
  inReport(t, grid, async (page) => {
    await choose(page, "Against", "dispatch");
    assert.deepEqual(await texts(page, ".legend li"), ["2", "3", "6"]);
    await choose(page, "offers", "4");
    assert.deepEqual(await column(page, "offers"), Array(6).fill("4"));
  }));

test("paired differences have a zero line and name their baseline", (t) =>
  inReport(t, grid, async (page) => {
    await choose(page, "Show", "paired differences");
    assert.equal(await count(page, `${FIRST_CHART} .baseline`), 1);
    assert.match(await textOf(page, "#findings .hint"), /dispatch = cheapest-insertion/);
    const distances = await column(page, "distance (km)");
    assert.equal(distances[0], "baseline");
    assert.match(distances.at(-1), /^[+−][\d,.]+ ± [\d,.]+$/);
  }));

test("replications alone make a report", (t) =>
  inReport(t, results(...SMALL), async (page) => {
    assert.equal(await count(page, `${FIRST_CHART} .mean`), 1);
    assert.equal(await count(page, `${FIRST_CHART} .run`), 3);
  }));

test("failed runs are listed with their errors", (t) => {
  const folder = newFolder();
  assert.throws(() => weser(...SMALL, "--vary", "limits.inbox=1000000,1", "--out", folder));
  return inReport(t, folder, async (page) => {
    assert.equal(await textOf(page, "#failures h2"), "3 failed runs");
    assert.match(await textOf(page, "#failures td:last-child"), /inbox/);
  });
});
