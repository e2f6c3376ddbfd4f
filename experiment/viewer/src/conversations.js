// The trace's conversations: a list to search, and the chosen one as a diagram.

/** @import { Conversation, Conversations, RunData } from "./data.js" */
import { button, card, fill, html, noteBox, whenSized } from "./dom.js";
import { counted, formatNumber, formatTime } from "./format.js";
import { legend } from "./palette.js";
import { SPEECH_ACTS, partiesOf, rowsOf, sequenceDiagram } from "./sequence.js";

const LISTED_AT_ONCE = 60;
const ROWS_AT_ONCE = 300;

export class ConversationsPart {
  /** @type {Conversations} */
  #all = { agents: [], performatives: [], conversations: [], notes: [] };
  /** @type {Conversation | undefined} */
  #chosen;
  /** @type {Conversation | undefined} */
  #opening;
  #isUsersChoice = false;
  #listed = LISTED_AT_ONCE;
  #rows = ROWS_AT_ONCE;
  #search = html("input", {
    type: "search",
    placeholder: "Agent, id, protocol or performative",
    "aria-label": "Search the conversations",
  });
  #count = html("span", { class: "aside", role: "status" });
  #list = html("div", { class: "list", role: "group", "aria-label": "Conversations" });
  #title = html("h3");
  #diagram = html("div", {
    class: "diagram",
    tabindex: 0,
    role: "group",
    "aria-label": "Sequence diagram",
  });
  #notes = html("div");
  #hint = html("p", { class: "hint" }, "Unpacking the conversations…");
  #body = html(
    "div",
    { class: "sniffer", hidden: "" },
    html("div", { class: "finder" }, this.#search, this.#list),
    html("div", {}, this.#title, this.#diagram, legend(SPEECH_ACTS)),
  );
  element = card(
    "conversations",
    "Conversations",
    [this.#count],
    this.#notes,
    this.#hint,
    this.#body,
  );

  constructor() {
    this.#search.addEventListener("input", () => {
      [this.#listed, this.#list.scrollTop] = [LISTED_AT_ONCE, 0];
      this.#drawList();
    });
    this.#list.addEventListener("keydown", ({ key, target }) => {
      if (!(target instanceof Element)) return;
      const next = { ArrowUp: target.previousElementSibling, ArrowDown: target.nextElementSibling }[
        key
      ];
      if (next instanceof HTMLElement) next.focus();
    });
    whenSized(this.#diagram, () => requestAnimationFrame(() => this.#drawDiagram()));
  }

  /** @param {RunData} data */
  update({ isTraced }) {
    if (isTraced) return;
    fill(
      this.#hint,
      "Run with ",
      html("code", {}, "--trace"),
      " to see each conversation as a sequence diagram.",
    );
  }

  /** @param {string} packed JSON, gzipped, in Base64. */
  async unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
    this.#all = await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
    ).json();
    const { conversations, notes } = this.#all;
    const kept = this.#isUsersChoice ? this.#chosen : undefined;
    this.#opening = mostInstructive(conversations);
    this.#chosen = conversations.find((it) => it.id === kept?.id) ?? kept ?? this.#opening;
    this.#hint.textContent = "No message that belongs to a conversation has been delivered.";
    [this.#hint.hidden, this.#body.hidden] = [conversations.length > 0, conversations.length === 0];
    fill(this.#notes, noteBox(notes));
    this.#drawList();
    this.#drawDiagram();
  }

  /** Those that match each word. A word that is an agent's whole name finds no longer names. */
  #found() {
    const { agents, performatives, conversations } = this.#all;
    /** @param {string[]} names @param {string} word */
    const matches = (names, word) => {
      const isWhole = names.some((name) => name.toLowerCase() === word);
      return names.map((name) =>
        isWhole ? name.toLowerCase() === word : name.toLowerCase().includes(word),
      );
    };
    const words = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    return words.reduce((found, word) => {
      const [isAgent, isAct] = [matches(agents, word), matches(performatives, word)];
      return found.filter(
        ({ id, protocol, messages }) =>
          `${id} ${protocol ?? ""}`.toLowerCase().includes(word) ||
          messages.some(
            ([, sender, receiver, act]) => isAgent[sender] || isAgent[receiver] || isAct[act],
          ),
      );
    }, conversations);
  }

  #drawList() {
    const [found, { conversations }] = [this.#found(), this.#all];
    const total = counted(conversations.length, "conversation");
    this.#count.textContent =
      found === conversations ? total : `${formatNumber(found.length)} of ${total}`;
    // The one that the page opens on comes first, where it is seen.
    const first = found.filter((it) => it === this.#opening);
    const shown = [...new Set([...first, ...found.slice(0, this.#listed)])];
    const more = button("Show more", () => {
      this.#listed += LISTED_AT_ONCE;
      this.#drawList();
    });
    const focused = [...this.#list.children].findIndex((it) => it === document.activeElement);
    const nothing = found.length === 0 && html("p", { class: "hint" }, "None matches.");
    fill(
      this.#list,
      ...shown.map((it) => this.#entry(it)),
      found.length > this.#listed && more,
      nothing,
    );
    this.#list.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  }

  /** @param {Conversation} conversation */
  #entry(conversation) {
    const { protocol, messages } = conversation;
    const { agents, performatives, conversations } = this.#all;
    const [[time, , , performative]] = messages;
    const [first, ...others] = partiesOf(messages).map((agent) => agents[agent]);
    const entry = button("", () => {
      [this.#chosen, this.#isUsersChoice, this.#rows] = [conversation, true, ROWS_AT_ONCE];
      for (const it of this.#list.children) it.ariaCurrent = String(it === entry);
      this.#drawDiagram();
      this.#diagram.scrollTo(0, 0);
    });
    entry.ariaCurrent = String(conversation === this.#chosen);
    fill(
      entry,
      html(
        "b",
        {},
        `${first} → ${others.length > 1 ? counted(others.length, "agent") : (others[0] ?? first)}`,
      ),
      html("span", {}, formatTime(time, conversations.at(-1)?.messages[0][0] ?? time)),
      html("span", {}, protocol ?? performatives[performative]),
      html("span", {}, counted(messages.length, "message")),
    );
    return entry;
  }

  #drawDiagram() {
    if (!this.#chosen) return;
    const { id, protocol, messages } = this.#chosen;
    const rows = rowsOf(this.#chosen);
    const facts = `${id} · ${counted(messages.length, "message")} · ${counted(partiesOf(messages).length, "agent")}`;
    fill(this.#title, protocol ?? "No protocol", " ", html("span", { class: "aside" }, facts));
    const more = button(
      `Show more (${counted(rows.slice(this.#rows).flat().length, "message")} left)`,
      () => {
        this.#rows += ROWS_AT_ONCE;
        this.#drawDiagram();
      },
    );
    const diagram = sequenceDiagram(
      rows.slice(0, this.#rows),
      this.#all,
      this.#diagram.clientWidth,
    );
    fill(this.#diagram, diagram, rows.length > this.#rows && more);
  }
}

/** One that follows a protocol through many kinds of message, and is short. @param {Conversation[]} conversations */
function mostInstructive(conversations) {
  const merits = conversations.map(({ protocol, messages }) => {
    const variety = Math.min(5, new Set(messages.map(([, , , performative]) => performative)).size);
    return variety + (protocol ? 2 : 0) - Math.abs(Math.log(messages.length / 14)) / 2;
  });
  return conversations[
    merits.reduce((best, merit, place) => (merit > merits[best] ? place : best), 0)
  ];
}
