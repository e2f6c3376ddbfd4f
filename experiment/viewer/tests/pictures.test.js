import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  copyOf,
  edit,
  inReport,
  newFolder,
  openFolds,
  painted,
  press,
  results,
  summaryOf,
  textOf,
  texts,
  visit,
  watch,
} from "./harness.js";

const [GROUND, MOVERS] = ["#map canvas.ground", "#map canvas:nth-of-type(2)"];
const MAP_MARGIN = 22;

const settings = (...pairs) => pairs.flatMap((pair) => ["--set", pair]);

const pattern = join(newFolder(), "glider.rle");
writeFileSync(pattern, "x = 3, y = 3\nbo$2bo$3o!\n");
const GLIDER = [
  "life",
  ...settings("width=12", "height=12", "groups=4", "generations=8", `pattern=${pattern}`),
];
const glider = results("run", ...GLIDER);

/** As column and row from the top left. A glider goes one cell down and right in four generations. */
function gliderAt(generation) {
  const cells = [
    [1, 0],
    [2, 1],
    [0, 2],
    [1, 2],
    [2, 2],
  ];
  return cells.map((cell) => cell.map((it) => it + 4 + generation / 4));
}

/** Gives the time that the slider then shows. */
async function slide(page, folder, share) {
  await page.$eval(
    "#player input",
    (slider, share) => {
      slider.value = share * slider.max;
      slider.dispatchEvent(new Event("input"));
    },
    share,
  );
  await painted(page);
  return share * summaryOf(folder).simulated_seconds;
}

/** The pixels at some points of a map that fits these bounds, each as red, green, blue and alpha. */
function coloursAt(page, selector, [west, south, east, north], points) {
  return page.$eval(
    selector,
    (canvas, [west, south, east, north], points, margin) => {
      const { width, height } = canvas;
      const scale = Math.min(
        (width - 2 * margin) / (east - west),
        (height - 2 * margin) / (north - south),
      );
      // The browser complains when the page's own canvas is read twice.
      const copy = new OffscreenCanvas(width, height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, width, height);
      return points.map(([x, y]) => {
        const left = Math.floor(width / 2 + (x - (west + east) / 2) * scale);
        const at = 4 * (left + width * Math.floor(height / 2 - (y - (south + north) / 2) * scale));
        return [...data.slice(at, at + 4)];
      });
    },
    [west, south, east, north],
    points,
    MAP_MARGIN,
  );
}

/** The cells that are pure ink even near their corner, where smoothing would show. */
async function living(page, ink = [0x17, 0x21, 0x2b, 255]) {
  const cells = Array.from({ length: 144 }, (_, place) => [place % 12, Math.floor(place / 12)]);
  const points = cells.map(([column, row]) => [column + 0.1, 12 - row - 0.1]);
  const colours = await coloursAt(page, GROUND, [0, 0, 12, 12], points);
  return cells.filter((_, place) => String(colours[place]) === String(ink));
}

/** What a table with id, kind, x and y says is there at a time. */
function presentAt(folder, table, time) {
  const [, ...lines] = readFileSync(join(folder, `${table}.csv`), "utf8")
    .trim()
    .split(/\r?\n/);
  const rows = lines.map((line) => line.split(",")).filter(([since]) => Number(since) <= time);
  const latest = new Map(rows.map(([, , id, ...rest]) => [id, rest]));
  return [...latest.values()]
    .filter(([, x]) => x)
    .map(([kind, x, y]) => ({ kind, at: [Number(x), Number(y)] }));
}

function legendOf(kinds, present) {
  return kinds.map((kind) => `${kind} (${present.filter((it) => it.kind === kind).length})`);
}

test("a glider crosses its tiles with the slider, in light and in dark", (t) =>
  inReport(t, glider, async (page) => {
    for (const generation of [0, 8, 4]) {
      await slide(page, glider, generation / 8);
      assert.deepEqual(await living(page), gliderAt(generation));
    }
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
    await painted(page);
    assert.deepEqual(await living(page, [0xe5, 0xeb, 0xf1, 255]), gliderAt(4));
    assert.deepEqual(await texts(page, "#map .legend li"), ["board"]);
    await openFolds(page);
    assert.deepEqual((await texts(page, "#series figcaption b")).sort(), [
      "alive",
      "groups",
      "interactions",
      "population",
    ]);
  }));

test("the live view shows the glider", async (t) => {
  const { url } = await watch(t, ...GLIDER, "--paused");
  const { page, complaints } = await visit(t, url);
  await page.waitForSelector("#state[data-status=paused]");
  await press(page, "#controls", "Resume");
  await page.waitForSelector("h1 ::-p-text(complete)");
  await painted(page);
  assert.deepEqual(await living(page), gliderAt(8));
  assert.deepEqual(complaints, []);
});

test("malformed pictures are left out, and the page says so", (t) => {
  const folder = copyOf(glider);
  const broken = ["0,0,6,6,99/9", "0,0,6,6,<b>", "0,0,-6,6,9", "0,0,1e300,6,9", "NaN,0,6,6,9"];
  edit(
    folder,
    "board.csv",
    (text) => text + broken.map((it, at) => `8,odd-${at},${it}\n`).join(""),
  );
  return inReport(t, folder, async (page) => {
    await slide(page, folder, 1);
    assert.deepEqual(await living(page), gliderAt(8));
    assert.equal(await textOf(page, "#map .note"), "Malformed pictures are left out: 5.");
  });
});

test("tileworld's things are in their cells, each kind with its marker", (t) => {
  const folder = results(
    "run",
    "tileworld",
    ...settings("size=12", "agents=6", "steps=60", "creation_probability=1"),
  );
  const kinds = ["agent", "hole", "obstacle", "tile"];
  return inReport(t, folder, async (page) => {
    const seen = [];
    for (const share of [0.253, 0.753]) {
      const present = presentAt(folder, "moves", await slide(page, folder, share));
      assert.deepEqual(await texts(page, "#map .legend li"), legendOf(kinds, present));
      const alone = present.filter((a) =>
        present.every((b) => a === b || String(a.at) !== String(b.at)),
      );
      const middles = await coloursAt(
        page,
        MOVERS,
        [-0.5, -0.5, 11.5, 11.5],
        alone.map((it) => it.at),
      );
      // A hole is a ring.
      const middleOf = {
        agent: "0,114,178,255",
        hole: "0,0,0,0",
        obstacle: "135,147,160,255",
        tile: "0,158,115,255",
      };
      assert.deepEqual(
        middles.map(String),
        alone.map((it) => middleOf[it.kind]),
      );
      assert.deepEqual([...new Set(alone.map((it) => it.kind))].sort(), kinds);
      seen.push(present);
    }
    assert.notDeepEqual(...seen);
  });
});

test("emergency's patients are in their labelled rooms", (t) => {
  const folder = results("run", "emergency", ...settings("hours=8"));
  edit(folder, "walls.csv", (text) => text.replace(/,triage(\r?\n)/, ",<b>triage</b>$1"));
  return inReport(t, folder, async (page) => {
    const kinds = [
      ...new Set(readFileSync(join(folder, "places.csv"), "utf8").match(/(?<=,)\d [a-z-]+/g)),
    ].sort();
    const before = presentAt(folder, "places", await slide(page, folder, 0.3));
    const present = presentAt(folder, "places", await slide(page, folder, 0.7));
    assert.deepEqual(await texts(page, "#map .legend li"), legendOf(kinds, present));
    const gone = before.filter((a) =>
      present.every((b) => Math.hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]) > 0.6),
    );
    assert.ok(present.length > 0 && gone.length > 0);
    const colours = await coloursAt(
      page,
      MOVERS,
      [0, -10, 54, 8],
      [...present, ...gone].map((it) => it.at),
    );
    assert.deepEqual(
      colours.map((it) => it[3]),
      [...present.map(() => 255), ...gone.map(() => 0)],
    );

    await page.$eval("#map canvas", (canvas) => {
      canvas.written = [];
      canvas.getContext("2d").fillText = (text) => canvas.written.push(text);
    });
    await press(page, "#map", "Show all");
    assert.deepEqual(await page.$eval("#map canvas", (it) => [...new Set(it.written)]), [
      "<b>triage</b>",
      "waiting room-0",
      "waiting room-1",
      "clinic-0",
      "clinic-1",
      "lab-0",
    ]);
  });
});

test("each shared variable has a chart of its own", (t) =>
  inReport(t, results("run", "h1n1", ...settings("people=200")), async (page) => {
    await openFolds(page);
    const captions = await texts(page, "#series figcaption");
    assert.deepEqual(captions.filter((it) => it.includes("shared")).sort(), [
      "beds of shared",
      "funds of shared",
    ]);
  }));
