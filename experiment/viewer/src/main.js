// Draws whichever page the data asks for.

/** @import { Page } from "./data.js" */
import { LiveRun } from "./live.js";
import { showRun } from "./run.js";
import { SweepPage } from "./sweep.js";

/** @type {Page} */
const pageData = JSON.parse(document.getElementById("data")?.textContent ?? "");

if (pageData.kind === "run") showRun(pageData);
else if (pageData.kind === "sweep") document.body.append(new SweepPage(pageData).element);
else new LiveRun().follow();
