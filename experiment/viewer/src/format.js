// Numbers, times and names as people read them.

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

export const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** Whole from `digits` digits on, and otherwise with that many. @param {number} value */
export function formatNumber(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  let text = size.toLocaleString("en", { maximumSignificantDigits: digits });
  if (size >= 1e12 || (size > 0 && size < 1e-4))
    text = Number(size.toPrecision(digits)).toExponential();
  else if (size >= 10 ** (digits - 1)) text = WHOLE.format(size);
  return value < 0 ? `−${text}` : text;
}

/** @param {number} value @param {number} decimals */
export function formatFixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", digits).replace("-", "−");
}

/** What a value is multiplied by to be in its unit. @param {string} unit */
export function factorOf(unit) {
  return unit === "%" ? 100 : 1;
}

/** @param {number} value Already in the unit. @param {string} unit */
export function withUnit(value, unit) {
  return `${formatNumber(value)} ${unit}`.trim();
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Without the unit, if the name ends in it. @param {string} name */
export function spaced(name, unit = "") {
  const bare = unit && name.endsWith(`_${unit}`) ? name.slice(0, -unit.length - 1) : name;
  return bare.replace(/(?<=[^_])_(?=[^_])/g, " ");
}

/** @param {string} text @param {number} most */
export function shortened(text, most) {
  return text.length > most ? `${text.slice(0, Math.max(1, most - 1))}…` : text;
}

/** The unit that suits a short time. @param {number} seconds @returns {[number, string]} */
export function smallUnit(seconds) {
  if (seconds >= 1 || seconds === 0) return [1, "s"];
  if (seconds >= 1e-3) return [1e-3, "ms"];
  return seconds >= 1e-6 ? [1e-6, "µs"] : [1e-9, "ns"];
}

/** A length of time. @param {number} seconds */
export function formatSpan(seconds) {
  if (seconds < 59.95) {
    const [size, unit] = smallUnit(seconds);
    return `${formatNumber(seconds / size, 3)} ${unit}`;
  }
  /** @type {[number, string, number, string]} */
  const [large, largeUnit, small, smallName] =
    seconds < HOUR
      ? [MINUTE, "min", 1, "s"]
      : seconds < 2 * DAY
        ? [HOUR, "h", MINUTE, "min"]
        : [DAY, "d", HOUR, "h"];
  const rounded = Math.round(seconds / small) * small;
  const rest = (rounded % large) / small;
  return `${formatNumber(Math.floor(rounded / large))} ${largeUnit}${rest ? ` ${rest} ${smallName}` : ""}`;
}

/**
 * A moment of a run that lasts until `end`, exact enough to tell apart those `step` apart.
 * @param {number} time @param {number} end @param {number} step
 */
export function formatTime(time, end, step = Math.min(1, end / 1000) || 1) {
  /** @param {number} size */
  const decimals = (size) => Math.min(9, Math.max(0, Math.ceil(-Math.log10(step / size) - 1e-6)));
  if (end > 0 && end < 2 * MINUTE) {
    const [size, unit] = smallUnit(end);
    return `${(time / size).toFixed(decimals(size))} ${unit}`;
  }
  const [seconds, fraction] = time.toFixed(decimals(1)).split(".");
  const whole = Number(seconds);
  const days = `${formatNumber(Math.floor(whole / DAY))} d`;
  if (step >= DAY) return days;
  const parts = [(whole % DAY) / HOUR, (whole % HOUR) / MINUTE, whole % MINUTE];
  const padded = parts.map((part) => String(Math.floor(part)).padStart(2, "0"));
  const clock =
    padded.slice(0, step >= MINUTE ? 2 : 3).join(":") + (fraction ? `.${fraction}` : "");
  return whole >= DAY ? `${days} ${clock}` : clock;
}
