// Elements. Text only ever becomes text nodes and attribute values, so no name can turn into markup.

/** @typedef {Node | string | null | false | undefined} Child */
/** @typedef {Record<string, string | number | null>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** @param {string} id @param {string} title @param {Child[]} tools @param {Child[]} children */
export function card(id, title, tools, ...children) {
  const heading = html("div", { class: "card-heading" }, html("h2", {}, title), ...tools);
  return html("section", { id, class: "card", "aria-label": title }, heading, ...children);
}

/** @param {string[]} notes */
export function noteBox(notes) {
  return notes.length > 0 && html("p", { class: "note", role: "note" }, notes.join(" "));
}

/** @param {string} text @param {() => void} act @param {string | null} label */
export function button(text, act, label = null) {
  const element = html("button", { type: "button", "aria-label": label, title: label }, text);
  element.addEventListener("click", act);
  return element;
}

/**
 * @param {string} label
 * @param {string[]} options
 * @param {number} chosen
 * @param {(place: number) => void} choose
 */
export function chooser(label, options, chosen, choose) {
  const select = html("select", { name: label }, ...options.map((it) => html("option", {}, it)));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => choose(select.selectedIndex));
  return html("label", { class: "chooser" }, label, select);
}

/** @param {string} label @param {string[]} headings @param {Child[][]} rows */
export function dataTable(label, headings, rows) {
  const isNumeric = headings.map((_, column) =>
    rows.every(
      ({ [column]: cell }) => typeof cell !== "string" || /^$|^[-−+]?\d[^a-df-z]*$/i.test(cell),
    ),
  );
  /** @param {"th" | "td"} tag @param {Child[]} cells */
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      ...cells.map((it, at) => html(tag, { class: isNumeric[at] ? "number" : null }, it)),
    );
  const body = html("tbody", {}, ...rows.map((cells) => row("td", cells)));
  const table = html("table", {}, html("thead", {}, row("th", headings)), body);
  return html("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": label }, table);
}

/** A part that opens on request, and is drawn only while it is open. */
export class Fold {
  #summary = html("summary");
  #body = html("div");
  /** @type {() => Child[]} */
  #content = () => [];
  element = html("details", {}, this.#summary, this.#body);

  constructor() {
    this.element.addEventListener("toggle", () => this.#draw());
  }

  /** @param {Child[]} summary @param {() => Child[]} content */
  show(summary, content) {
    fill(this.#summary, ...summary);
    this.#content = content;
    this.#draw();
    return this;
  }

  #draw() {
    if (!this.element.open) return;
    const { scrollLeft = 0, scrollTop = 0 } = this.#body.firstElementChild ?? {};
    fill(this.#body, ...this.#content());
    if (scrollLeft || scrollTop) this.#body.firstElementChild?.scrollTo(scrollLeft, scrollTop);
  }
}

/**
 * Calls back before the element is first painted, and whenever its width changes.
 * @param {HTMLElement} element
 * @param {(width: number) => void} draw
 */
export function whenSized(element, draw) {
  let drawn = 0;
  new ResizeObserver(() => {
    if (element.clientWidth > 0 && element.clientWidth !== drawn)
      draw((drawn = element.clientWidth));
  }).observe(element);
}
