import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";

import {
  TOWN,
  choose,
  painted,
  press,
  results,
  summaryOf,
  textOf,
  texts,
  visit,
  watch,
} from "./harness.js";

const SCENARIO = join(TOWN, "scenario.toml");
const { digest } = summaryOf(results("run", SCENARIO));

async function statusOf(url) {
  return (await fetch(`${url}status`)).json();
}

function inState(page, state) {
  return page.waitForSelector(`#state[data-status=${state}]`);
}

async function afterPolls(page, count) {
  for (let poll = 0; poll < count; poll++)
    await page.waitForResponse((it) => it.url().endsWith("/status"));
}

async function step(page, label) {
  await Promise.all([
    page.waitForResponse((it) => it.url().includes("/step")),
    press(page, "#controls", label),
  ]);
  await afterPolls(page, 2);
  await inState(page, "paused");
}

for (const layout of [["--trace"], ["--hosts", "2"], ["--hosts", "2", "--trace"]]) {
  test(`pausing, stepping and resuming change no result, with ${layout.join(" ")}`, async (t) => {
    const { url, exit } = await watch(t, SCENARIO, "--pace", "10", ...layout);
    const { page, complaints, requests } = await visit(t, url);
    await inState(page, "running");
    await page.waitForSelector("#map canvas", { visible: true });
    while ((await statusOf(url)).time === 0) await afterPolls(page, 1);
    assert.equal(await textOf(page, "h1"), "freight live");
    assert.deepEqual(await texts(page, ".error"), []);

    await press(page, "#controls", "Pause");
    await inState(page, "paused");
    const [paused, shown] = [await statusOf(url), await textOf(page, "#now")];
    await afterPolls(page, 4);
    assert.equal((await statusOf(url)).time, paused.time);
    assert.equal(await textOf(page, "#now"), shown);

    await step(page, "1 h");
    const stepped = await statusOf(url);
    assert.equal(Math.round(stepped.time - paused.time), 3600);
    assert.match(await textOf(page, "#now"), /^01:/);
    await step(page, "Next event");
    assert.ok((await statusOf(url)).time > stepped.time);

    await choose(page, "Pace", "full speed");
    await press(page, "#controls", "Resume");
    await inState(page, "over");
    assert.deepEqual(await exit, [0, null]);
    await page.waitForSelector("#controls .tools[hidden]");
    assert.equal(await textOf(page, "[data-fact=digest] dd"), digest);
    assert.equal(await textOf(page, "h1"), "freight complete");
    assert.equal((await texts(page, ".letter")).length > 0, layout.includes("--trace"));

    await page.focus("#player input");
    await page.keyboard.press("Home");
    assert.equal(await textOf(page, "#player .moment"), "00:00:00");
    assert.deepEqual(complaints, []);
    assert.deepEqual(
      requests.filter((it) => !it.startsWith(url)),
      [],
    );
  });
}

test("newer data leaves the zoom and the chosen conversation alone", async (t) => {
  const { url } = await watch(t, SCENARIO, "--paused", "--trace");
  const { page, complaints } = await visit(t, url);
  await page.waitForSelector("#map canvas", { visible: true });
  await step(page, "1 min");
  await page.locator(".list button:nth-child(3)").click();
  await painted(page);
  await press(page, "#map", "Zoom in, also with Ctrl and the wheel");
  const scale = () => page.$eval(".scale-bar", (it) => it.textContent + it.style.width);
  const chosenId = async () => (await textOf(page, "h3 .aside")).split(" ")[0];
  const [zoomed, chosen] = [await scale(), await chosenId()];

  await fetch(`${url}step?${9 * 3600}`, { method: "POST" });
  await page.waitForFunction(
    () => document.querySelector("#player .moment").textContent === "09:01:00",
  );
  await afterPolls(page, 2);
  assert.match(await textOf(page, "#timeline .aside"), /lanes/);
  assert.deepEqual([await scale(), await chosenId()], [zoomed, chosen]);
  await press(page, "#map", "Show all");
  assert.notEqual(await scale(), zoomed);
  assert.deepEqual(complaints, []);
});

test("a run that has gone leaves its page standing", async (t) => {
  const { url, kill } = await watch(t, SCENARIO, "--paused");
  const { page } = await visit(t, url);
  await page.waitForSelector("#map canvas", { visible: true });
  await kill();
  await inState(page, "disconnected");
  assert.match(await textOf(page, "#controls"), /no longer answers/);
  assert.deepEqual(await texts(page, "#controls button, .error"), []);
  assert.ok((await texts(page, "h2")).includes("Map"));
});

for (const [order, state, flags] of [
  ["resume", "paused", ["--paused"]],
  ["pause", "running", []],
]) {
  test(`a page of another origin cannot ${order} a run, even with its address`, async (t) => {
    const { url } = await watch(t, SCENARIO, "--pace", "1", ...flags);
    await inState((await visit(t, url)).page, state);
    const site = createServer((_, response) =>
      response
        .setHeader("Content-Type", "text/html")
        .end(`<form method="post" action="${url}${order}"><button>Go</button></form>`),
    );
    await once(site.listen(0, "127.0.0.1"), "listening");
    t.after(() => void site.close());
    const { page } = await visit(t, `http://127.0.0.1:${site.address().port}/`);

    await page.evaluate(
      (target) =>
        Promise.allSettled([
          fetch(target, { method: "POST" }),
          fetch(target, { method: "POST", mode: "no-cors", referrerPolicy: "no-referrer" }),
          fetch(target, { mode: "no-cors" }),
        ]),
      url + order,
    );
    const [answer] = await Promise.all([page.waitForNavigation(), page.click("button")]);
    assert.equal(answer.status(), 403);
    assert.equal((await statusOf(url)).state, state);
  });
}
