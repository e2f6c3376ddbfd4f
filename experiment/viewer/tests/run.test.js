import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import {
  TOWN,
  choose,
  copyOf,
  edit,
  inReport,
  openFolds,
  painted,
  pixels,
  press,
  results,
  summaryOf,
  textOf,
  texts,
  tipAt,
} from "./harness.js";

const MOVERS = "#map canvas:nth-of-type(2)";
const town = results("run", join(TOWN, "scenario.toml"), "--trace");

test("a report tells what was run and how it came out", (t) =>
  inReport(t, town, async (page) => {
    const { digest, kpis } = summaryOf(town);
    assert.equal(await textOf(page, "h1"), "freight complete");
    assert.equal(await textOf(page, "[data-fact=digest] dd"), digest);
    const tiles = await texts(page, ".tiles > div");
    assert.equal(tiles[0], `orders${kpis.orders}`);
    assert.ok(
      tiles.includes(`empty share${Number((100 * kpis.empty_share).toFixed(1))} %`),
      tiles.join(),
    );
    assert.equal((await texts(page, "#kpis dt")).length, Object.keys(kpis).length);
    await openFolds(page);
    assert.match(await textOf(page, "#scenario td"), /^fleet\.csv$/m);
    assert.match(await textOf(page, "#scenario .reading"), /fleet\.csv/);
    assert.match(await textOf(page, "#tables td"), /^West 1$/m);
    assert.deepEqual(await texts(page, ".note"), []);
  }));

test("the slider and the play button move the trucks", (t) =>
  inReport(t, town, async (page) => {
    const busy = await pixels(page, MOVERS);
    await page.focus("#player input");
    await page.keyboard.press("Home");
    await painted(page);
    assert.equal(await textOf(page, "#player .moment"), "00:00:00");
    assert.ok((await texts(page, "#map .legend li")).includes("standing (4)"));
    assert.notEqual(await pixels(page, MOVERS), busy);
    await press(page, "#player", "Play");
    await page.waitForFunction(
      () => document.querySelector("#player .moment").textContent !== "00:00:00",
    );
  }));

test("the map zooms by the keyboard, and its scale follows", (t) =>
  inReport(t, town, async (page) => {
    const whole = await pixels(page, "#map canvas");
    assert.match(await textOf(page, ".scale-bar"), /^\d km$/);
    await page.focus(".stage");
    for (const key of "+++++") await page.keyboard.press(key);
    await painted(page);
    assert.match(await textOf(page, ".scale-bar"), /^\d+ m$/);
    assert.notEqual(await pixels(page, "#map canvas"), whole);
    await press(page, "#map", "Show all");
    assert.equal(await pixels(page, "#map canvas"), whole);
  }));

test("the timeline tells of a span, sets the time by a click, and zooms", (t) =>
  inReport(t, town, async (page) => {
    const [before, axis] = [await textOf(page, "#player .moment"), await textOf(page, ".busy")];
    // Whose lane comes first, and where its first span lies, depends on the plan.
    let tip = "";
    for (let right = 100; right < 500 && tip === ""; right += 10) {
      tip = await tipAt(page, ".lanes canvas", right, 20);
    }
    assert.match(tip, /^East (1|van).* min.*\d\d:\d\d:\d\d to /);
    await page.mouse.down();
    await page.mouse.up();
    assert.ok((await textOf(page, "#player .moment")) < before);
    await page.keyboard.press("+");
    await painted(page);
    assert.notEqual(await textOf(page, ".busy"), axis);
  }));

test("a kind has one colour in all parts", (t) =>
  inReport(t, town, async (page) => {
    const colours = await page.$$eval(".legend li", (all) =>
      all
        .filter((it) => it.textContent.startsWith("loaded"))
        .map((it) => it.firstChild.style.background),
    );
    assert.deepEqual(colours, [colours[0], colours[0], colours[0]]);
  }));

test("series count the rows, and leave out a table that is all at one time", (t) =>
  inReport(t, town, async (page) => {
    await openFolds(page);
    const captions = await texts(page, "#series figcaption");
    assert.equal(captions[0], "orders by status");
    assert.ok(!captions.some((caption) => caption.includes("roads")));
    const { width } = await (await page.$("#series .chart")).boundingBox();
    assert.match(await tipAt(page, "#series .chart", width - 2, 80), /^until .*cancelled1/);
    await choose(page, "Rows", "per interval");
    assert.match(await textOf(page, "#series .chart"), /rows per 4 min/);
  }));

test("conversations open on a contract net, and can be searched", (t) =>
  inReport(t, town, async (page) => {
    await page.waitForSelector(".letter");
    assert.match(await textOf(page, "#conversations h3"), /^fipa-contract-net/);
    assert.match(await textOf(page, ".letter .act"), /^cfp × \d\n.*propose.*accept-proposal/s);
    await page.type("#conversations input", "order-1 cfp");
    const found = await texts(page, ".list b");
    assert.ok(found.length > 0 && found.every((it) => it.startsWith("order-1 →")), found.join());
    await page.click(".list button");
    assert.equal(await page.$eval(".party", (it) => it.firstChild.data), "order-1");
    await page.type("#conversations input", " nobody");
    assert.equal(await textOf(page, ".list"), "None matches.");
  }));

test("a narrow window needs no sideways scrolling", (t) =>
  inReport(t, town, async (page) => {
    await page.setViewport({ width: 380, height: 800 });
    await page.waitForSelector(".letter");
    await openFolds(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
  }));

test("a model without tables or a trace shows no empty parts", (t) =>
  inReport(t, results("run", "phold", "--set", "time.end=2ms"), async (page) => {
    assert.deepEqual(await texts(page, "h2, #player"), ["Conversations", "Scenario"]);
    assert.match(await textOf(page, "#conversations"), /--trace/);
    assert.equal(await textOf(page, "[data-fact='simulated time'] dd"), "2 ms");
  }));

test("a seed keeps all its digits", (t) => {
  const seed = String(2n ** 53n + 1n);
  return inReport(
    t,
    results("run", "phold", "--set", "time.end=1ms", "--seed", seed),
    async (page) => {
      assert.equal(await textOf(page, "[data-fact=seed] dd"), seed);
    },
  );
});

test("names from a spreadsheet stay text", (t) => {
  const [inputs, name] = [copyOf(TOWN), "</script><img src=x onerror=alert(1)>"];
  edit(inputs, "fleet.csv", (text) => text.replace(/^East van/m, name));
  edit(inputs, "orders.csv", (text) => text.replace(/^A102/m, "=1+1"));
  return inReport(t, results("run", join(inputs, "scenario.toml")), async (page) => {
    await openFolds(page);
    const cells = await texts(page, "#tables td");
    assert.ok(cells.includes(name) && cells.includes("=1+1"));
    assert.ok((await texts(page, "#series .legend li")).includes(name));
    assert.equal(await tipAt(page, ".lanes canvas", 20, 10), name);
    assert.equal(await page.$("img"), null);
  });
});

test("names and errors in a run's folder stay text", (t) => {
  const folder = copyOf(town);
  const kpis = JSON.parse('{"__proto__": 7, "constructor": 8, "<img src=x>": 9}');
  const changes = {
    model: "<script>",
    status: "failed",
    error: "<!--<img src=x>",
    kpis,
    units: [],
  };
  edit(folder, "run.json", (text) => JSON.stringify({ ...JSON.parse(text), ...changes }));
  edit(folder, "legs.csv", (text) => text.replaceAll(",loaded,", ",__proto__,"));
  return inReport(t, folder, async (page) => {
    assert.equal(await textOf(page, "h1"), "<script> failed");
    assert.equal(await textOf(page, ".error"), changes.error);
    assert.deepEqual((await texts(page, ".tiles > div")).sort(), [
      "<img src=x>9",
      "__proto__7",
      "constructor8",
    ]);
    assert.ok((await texts(page, "#timeline .legend li")).includes("__proto__"));
    assert.equal(await page.$("img"), null);
  });
});

test("a large run says what is thinned, and its lanes scroll in their natural order", (t) => {
  const folder = copyOf(town);
  const rows = (row) =>
    Array.from(
      { length: 320_000 },
      (_, at) => `${row(Math.floor(at / 10), `truck-${at % 500}`, at)}\n`,
    ).join("");
  edit(
    folder,
    "moves.csv",
    () => `time,agent,x,y\n${rows((time, truck, at) => [time, truck, at % 7, at % 11])}`,
  );
  edit(
    folder,
    "legs.csv",
    () => `time,agent,until\n${rows((time, truck) => [time, truck, time + 30])}`,
  );
  edit(folder, "stops.csv", () => "time,agent\n");
  edit(folder, "run.json", (text) => JSON.stringify({ ...JSON.parse(text), columns: {} }));
  return inReport(t, folder, async (page) => {
    assert.match(await textOf(page, "#map .note"), /^Thinned/);
    assert.match(await textOf(page, "#timeline .note"), /^Thinned/);
    const numberAt = async (down) =>
      Number((await tipAt(page, ".lanes canvas", 20, down)).split("-")[1]);
    const lanes = [];
    for (let down = 6; down < 360; down += 48) lanes.push(await numberAt(down));
    await page.$eval(".lanes", (it) => (it.scrollTop = it.scrollHeight));
    lanes.push(await numberAt(360));
    assert.deepEqual(
      lanes,
      [...new Set(lanes)].sort((a, b) => a - b),
    );
    assert.ok(lanes.at(-1) > 400, lanes.join());
  });
});

test("the default freight run says that its longest conversations are cut", (t) =>
  inReport(t, results("run", "freight", "--trace"), async (page) => {
    await page.waitForSelector(".letter");
    assert.match(await textOf(page, "#conversations .note"), /^Thinned/);
  }));
