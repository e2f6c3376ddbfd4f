import assert from "node:assert/strict";
import { test } from "node:test";

import { DAY, HOUR, formatNumber, formatSpan } from "../src/format.js";
import { numberAxis, timeAxis } from "../src/scales.js";

function labels({ ticks }) {
  return ticks.map((tick) => tick.label).join(", ");
}

test("time axes suit anything from nanoseconds to days", () => {
  const cases = [
    [0, 40e-9, "0 ns, 20 ns, 40 ns"],
    [0, 0.02, "0 ms, 10 ms, 20 ms"],
    [0, 12 * HOUR, "00:00, 06:00, 12:00"],
    [HOUR, HOUR + 1, "01:00:00.0, 01:00:00.5, 01:00:01.0"],
    [0, 20 * DAY, "0 d, 10 d, 20 d"],
  ];
  for (const [start, end, expected] of cases)
    assert.equal(labels(timeAxis([start, end], 200)), expected);
});

test("a number axis has round ticks, even for one value", () => {
  assert.equal(labels(numberAxis([0.11, 0.39], "", 3)), "0.1, 0.2, 0.3, 0.4");
  assert.equal(labels(numberAxis([0, 0], "", 2)), "0, 0.5, 1");
});

test("numbers and spans round to what can be read", () => {
  assert.deepEqual(
    [13502.1, -0.25445, 3e-7].map((it) => formatNumber(it, 3)),
    ["13,502", "−0.254", "3e-7"],
  );
  assert.deepEqual([2e-6, 90, 7199, 3 * DAY].map(formatSpan), ["2 µs", "1 min 30 s", "2 h", "3 d"]);
});
