// The real program, a real browser, and a folder that goes when the tests of a file are over.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const PROGRAM = resolve(ROOT, process.env.WESER_BIN ?? "target/debug/weser");
/** In milliseconds. It only ends a test that hangs. */
const PATIENCE = 60_000;

export const TOWN = join(ROOT, "examples/scenarios/town");

const scratch = mkdtempSync(join(tmpdir(), "weser-viewer-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export function newFolder() {
  return mkdtempSync(join(scratch, "folder-"));
}

export function weser(...words) {
  return execFileSync(PROGRAM, words, { encoding: "utf8", stdio: "pipe", timeout: PATIENCE });
}

/** Gives the folder with the results of a run or a sweep. */
export function results(...words) {
  const folder = newFolder();
  weser(...words, "--out", folder);
  return folder;
}

export function copyOf(folder) {
  const copy = newFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export function edit(folder, file, change) {
  const before = readFileSync(join(folder, file), "utf8");
  assert.notEqual(change(before), before);
  writeFileSync(join(folder, file), change(before));
}

export function summaryOf(folder) {
  return JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
}

/** Starts a watched run, which ends with the test at the latest. */
export async function watch(test, ...words) {
  const child = spawn(PROGRAM, ["run", ...words, "--watch"], {
    timeout: 2 * PATIENCE,
    killSignal: "SIGKILL",
  });
  const exit = once(child, "exit");
  const kill = () => (child.kill("SIGKILL"), exit);
  test.after(kill);
  let output = "";
  const url = await new Promise((found, failed) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        const match = (output += text).match(/http:\/\/127\.0\.0\.1:\d+\/\w+\//);
        if (match) found(match[0]);
      });
    }
    exit.then(() => failed(new Error(`The run gave no address: ${output}`)), failed);
  });
  return { url, exit, kill };
}

/** A page in a browser of its own, with all that it has asked for and complained of. */
export async function visit(test, url) {
  const browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // Chromium has no sandbox for root.
    args: process.getuid() === 0 ? ["--no-sandbox"] : [],
    defaultViewport: { width: 1400, height: 1000 },
  });
  test.after(() => browser.close());
  const [page] = await browser.pages();
  const [requests, complaints] = [[], []];
  page.setDefaultTimeout(PATIENCE);
  page.on(
    "request",
    (request) => request.url().startsWith("data:") || requests.push(request.url()),
  );
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  await page.goto(url);
  return { page, requests, complaints };
}

/** Opens a folder's report for `look`, and holds it to having no complaint and needing no network. */
export async function inReport(test, folder, look) {
  weser("report", folder);
  const url = pathToFileURL(join(folder, "report.html")).href;
  const { page, requests, complaints } = await visit(test, url);
  assert.deepEqual(complaints, []);
  await painted(page);
  await look(page);
  await painted(page);
  assert.deepEqual(complaints, []);
  assert.deepEqual(requests, [url]);
}

export function painted(page) {
  return page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
}

/** Of the elements that are shown. */
export function texts(page, selector) {
  return page.$$eval(selector, (all) =>
    all.filter((it) => it.checkVisibility()).map((it) => it.textContent),
  );
}

export async function textOf(page, selector) {
  return (await texts(page, selector)).join("\n");
}

export async function press(page, within, label) {
  await page.locator(`${within} ::-p-aria([name="${label}"][role="button"])`).click();
  await painted(page);
}

export async function choose(page, label, option) {
  assert.deepEqual(await page.select(`select[name="${label}"]`, option), [option]);
  await painted(page);
}

export async function openFolds(page) {
  await page.$$eval("details", (all) => all.forEach((it) => (it.open = true)));
  await page.waitForFunction(() => !document.querySelector("details:not([hidden]) > div:empty"));
  await painted(page);
}

export function pixels(page, selector) {
  return page.$eval(selector, (canvas) => canvas.toDataURL());
}

/** Points at a pixel of an element, and gives the tooltip. */
export async function tipAt(page, selector, right, down) {
  const element = await page.$(selector);
  await element.scrollIntoView();
  await painted(page);
  const { x, y } = await element.boundingBox();
  await page.mouse.move(x + right, y + down);
  return textOf(page, "#tooltip");
}
