// One conversation as a sequence diagram.

/** @import { Conversation, Conversations, Letter } from "./data.js" */
import { html, svg } from "./dom.js";
import { formatTime, shortened } from "./format.js";
import { hue } from "./palette.js";
import { clamp } from "./scales.js";
import { offerTips } from "./tooltip.js";

const ROW_HEIGHT = 28;
const TIMES_WIDTH = 112;
const LEAST_CONTENT_WIDTH = 200;
const NARROWEST_COLUMN = 22;
/** In a narrower column the names slant. */
const LEVEL_COLUMN = 84;

export const SPEECH_ACTS = [
  { name: "asks", colour: hue(0), pattern: /^(cfp|request|query|subscribe|proxy|propagate)/ },
  { name: "offers", colour: hue(1), pattern: /^propose/ },
  { name: "agrees", colour: hue(2), pattern: /^(accept|agree|confirm)/ },
  {
    name: "declines or fails",
    colour: hue(3),
    pattern: /^(refuse|reject|failure|cancel|disconfirm|not-)/,
  },
  { name: "informs", colour: "var(--faint-ink)", pattern: /^/ },
];

/** In the order in which they first take part. @param {Letter[]} letters */
export function partiesOf(letters) {
  return [...new Set(letters.flatMap(([, sender, receiver]) => [sender, receiver]))];
}

/**
 * Messages that are alike but for their sender, or but for their receiver, share a row, so that a
 * call to fifty bidders doesn't push the answers out of sight.
 * @param {Conversation} conversation
 */
export function rowsOf({ messages }) {
  /** @type {Letter[][]} */
  const rows = [];
  for (const letter of messages) {
    const row = rows.at(-1) ?? [];
    /** @param {number} same @param {number} other */
    const fansOut = (same, other) =>
      row.every((it) => it[same] === letter[same] && it[other] !== letter[other]);
    const isAlike = row.length > 0 && [0, 3, 4].every((field) => row[0][field] === letter[field]);
    if (isAlike && (fansOut(1, 2) || fansOut(2, 1))) row.push(letter);
    else rows.push([letter]);
  }
  return rows;
}

/** The names and the arrows. @param {Letter[][]} rows @param {Conversations} lists @param {number} room */
export function sequenceDiagram(rows, { agents, performatives }, room) {
  const parties = partiesOf(rows.flat());
  const column = clamp(
    (room - TIMES_WIDTH - LEAST_CONTENT_WIDTH - 24) / parties.length,
    NARROWEST_COLUMN,
    110,
  );
  const lifelines = new Map(
    parties.map((agent, place) => [agent, TIMES_WIDTH + (place + 0.5) * column]),
  );
  const contentLeft = TIMES_WIDTH + parties.length * column + 24;
  const width = Math.floor(Math.max(room, contentLeft + LEAST_CONTENT_WIDTH));
  const height = rows.length * ROW_HEIGHT + 12;
  /** @param {number} agent */
  const x = (agent) => lifelines.get(agent) ?? 0;
  const end = rows[rows.length - 1][0][0];
  const gaps = rows.slice(1).map(([[time]], place) => time - rows[place][0][0]);
  const step = Math.min(1e-3, ...gaps.filter((gap) => gap > 0));

  /** @param {Letter[]} row @param {number} place */
  const drawRow = (row, place) => {
    const [[time, , , performative, content]] = row;
    const [name, y] = [performatives[performative], (place + 0.8) * ROW_HEIGHT];
    const colour = SPEECH_ACTS.find(({ pattern }) => pattern.test(name))?.colour ?? null;
    const left = Math.min(...partiesOf(row).map(x));
    const isNewTime = place === 0 || gaps[place - 1] !== 0;
    const group = svg(
      "g",
      { class: "letter", color: colour },
      svg("rect", { x: 0, y: y - 20, width, height: ROW_HEIGHT }),
      isNewTime && svg("text", { x: 4, y: y + 4 }, formatTime(time, end, step)),
      svg("path", {
        d: row.map(([, sender, receiver]) => arrow(x(sender), x(receiver), y)).join(""),
      }),
      ...row.map(([, sender]) => svg("circle", { cx: x(sender), cy: y, r: 2.5 })),
      svg(
        "text",
        { class: "act", x: left + 9, y: y - 6 },
        row.length > 1 ? `${name} × ${row.length}` : name,
      ),
      svg(
        "text",
        { class: "content", x: contentLeft, y: y + 4 },
        shortened(content, Math.floor((width - contentLeft) / 6.8)),
      ),
    );
    /** @param {1 | 2} side */
    const names = (side) =>
      shortened([...new Set(row.map((it) => agents[it[side]]))].join(", "), 120);
    const lines = [{ text: `from ${names(1)}` }, { text: `to ${names(2)}` }, { text: content }];
    offerTips(group, () => ({ title: `${name} at ${formatTime(time, end, step)}`, lines }));
    return group;
  };

  const isLevel = column >= LEVEL_COLUMN;
  const headHeight = isLevel ? 28 : 72;
  /** @param {number} agent */
  const drawName = (agent) => {
    const transform = `translate(${x(agent)} ${headHeight - 8})${isLevel ? "" : " rotate(-50)"}`;
    const name = shortened(agents[agent], isLevel ? Math.floor(column / 7) : 12);
    return svg(
      "text",
      { class: isLevel ? "party middle" : "party", transform },
      name,
      svg("title", {}, agents[agent]),
    );
  };
  const head = svg(
    "svg",
    { class: "parties", width, height: headHeight, viewBox: `0 0 ${width} ${headHeight}` },
    svg("text", { x: 4, y: headHeight - 8 }, "delivered at"),
    ...parties.map(drawName),
    svg("text", { x: contentLeft + (isLevel ? 0 : 20), y: headHeight - 8 }, "content"),
  );
  const lines = svg("path", {
    class: "lifeline",
    d: parties.map((it) => `M${x(it)} 0V${height}`).join(""),
  });
  return html(
    "div",
    {},
    head,
    svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, lines, ...rows.map(drawRow)),
  );
}

/** @param {number} from @param {number} to @param {number} y */
function arrow(from, to, y) {
  const back = to > from ? -6 : 6;
  const shaft = from === to ? `M${from} ${y}h16v6H${to}` : `M${from} ${y}H${to}`;
  return `${shaft}m${back} -3.5l${-back} 3.5l${back} 3.5`;
}
