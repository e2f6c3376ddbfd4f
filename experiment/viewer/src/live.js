// Follows a run while it goes on. Requests go one at a time, so no old answer overtakes a newer one.

/** @import { RunData, Status } from "./data.js" */
import { Controls } from "./controls.js";
import { RunPage } from "./run.js";
import { clamp } from "./scales.js";

const POLL_MILLISECONDS = 200;
/** The run waits while it answers, so a part is left alone for this many times what it took. */
const REST_FACTOR = 4;
const MOST_ATTEMPTS = 3;

class ServerGone extends Error {}

export class LiveRun {
  /** @type {string[]} */
  #orders = [];
  #wake = () => {};
  #controls = new Controls((order) => {
    this.#orders.push(order);
    this.#wake();
  });
  #page = new RunPage(this.#controls.element);
  /** @type {RunData | null} */
  #data = null;
  #rows = new Refresher(0);
  #mail = new Refresher(2000);
  #frame = 0;
  #lastGlide = 0;

  async follow() {
    this.#page.clock.isFollowing = true;
    try {
      while (await this.#poll()) await this.#rest();
      this.#controls.close("over", "The page keeps working without the run.");
    } catch (error) {
      if (!(error instanceof ServerGone)) throw error;
      if (this.#data) this.#page.update(this.#data, "disconnected");
      else document.body.append(this.#controls.element);
      this.#controls.close(
        "disconnected",
        "The run no longer answers. This is the last that it showed.",
      );
    }
  }

  /** Says whether the run goes on. */
  async #poll() {
    const order = this.#orders.shift();
    /** @type {Status} */
    const status = await (order ? ask(order, "POST") : ask("status"));
    this.#controls.show(status);
    if (status.state === "over") {
      // The server goes once it has sent both, and the last poll may have fetched the final mail.
      const isKnown = this.#data?.isTraced;
      if (isKnown) await this.#fetchMail();
      const { isTraced } = await this.#fetchRows(true);
      if (isTraced && !isKnown) await this.#fetchMail();
      return false;
    }
    const isStill = status.state === "paused";
    await this.#rows.refresh(status.version, isStill, () => this.#fetchRows(false));
    const { run, isTraced } = /** @type {RunData} */ (this.#data);
    // The run may have ended since it gave its status, and will then not wait to give another.
    if (run.status !== "interrupted") {
      this.#controls.show({
        ...status,
        state: "over",
        time: run.simulated_seconds,
        messages: run.messages,
      });
      if (isTraced) await this.#fetchMail();
      return false;
    }
    if (this.#rows.version === status.version) this.#glideTo(status.time);
    if (isTraced) await this.#mail.refresh(status.messages, isStill, () => this.#fetchMail());
    return true;
  }

  /** @param {boolean} isOver */
  async #fetchRows(isOver) {
    /** @type {RunData} */
    const data = await ask("data");
    const isGoing = !isOver && data.run.status === "interrupted";
    this.#page.update((this.#data = data), isGoing ? "live" : "over");
    if (!this.#page.element.isConnected) document.body.append(this.#page.element);
    if (!isGoing) {
      cancelAnimationFrame(this.#frame);
      this.#page.clock.extend(data.run.simulated_seconds || this.#page.clock.end);
    }
    return data;
  }

  async #fetchMail() {
    await this.#page.conversations.unpack(await ask("conversations"));
  }

  /** Takes as long as the last news took to come, so that the movers don't jerk. @param {number} time */
  #glideTo(time) {
    const [{ clock }, start] = [this.#page, performance.now()];
    const [from, duration] = [clock.end, clamp(start - this.#lastGlide, POLL_MILLISECONDS, 2000)];
    const advance = () => {
      const share = (performance.now() - start) / duration;
      clock.extend(share < 1 ? from + (time - from) * share : time);
      if (share < 1 && from !== time) this.#frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.#frame);
    this.#lastGlide = start;
    advance();
  }

  async #rest() {
    if (this.#orders.length > 0) return;
    await new Promise((resolve) => {
      this.#wake = () => resolve(null);
      setTimeout(resolve, POLL_MILLISECONDS);
    });
  }
}

/** Fetches a part again when it has changed, but not so often as to hold up the run. */
class Refresher {
  version = -1;
  #due = 0;
  #leastRest;

  /** @param {number} leastRest In milliseconds. */
  constructor(leastRest) {
    this.#leastRest = leastRest;
  }

  /** @param {number} version @param {boolean} isUrgent @param {() => Promise<unknown>} fetchPart */
  async refresh(version, isUrgent, fetchPart) {
    const start = performance.now();
    if (version === this.version || (start < this.#due && !isUrgent)) return;
    await fetchPart();
    const end = performance.now();
    [this.version, this.#due] = [
      version,
      end + Math.max(this.#leastRest, REST_FACTOR * (end - start)),
    ];
  }
}

/** An order is not repeated, since a step might then be taken twice. @param {string} path */
async function ask(path, method = "GET") {
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(path, { method });
      if (response.ok) return await response.json();
    } catch {
      // The next attempt tells a hiccup from a server that has gone.
    }
    if (attempt === MOST_ATTEMPTS) throw new ServerGone();
    if (method === "POST") [path, method] = ["status", "GET"];
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}
