// Numbers, times and names in words.

/** An event time before this is a counter, and no date. */
const YEAR_2000 = 946684800e9;

/** @type {[number, string][]} */
const TIME_UNITS = [
  [86400e9, "d"],
  [3600e9, "h"],
  [60e9, "min"],
  [1e9, "s"],
  [1e6, "ms"],
  [1e3, "µs"],
];

/** @param {Integer} number */
export function formatCount(number) {
  return number.toLocaleString("en");
}

/** @param {number} number */
export function formatRoughly(number) {
  return number.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });
}

/** @param {Integer} number @param {string} noun */
export function counted(number, noun) {
  return `${formatCount(number)} ${noun}${Number(number) === 1 ? "" : "s"}`;
}

/** @param {Integer} nanos @param {number} digits */
export function formatNanos(nanos, digits = 3) {
  const length = Number(nanos);
  const [size, unit] = TIME_UNITS.find(([each]) => Math.abs(length) >= each) ?? [1, "ns"];
  if (!length) return "0";
  return `${(length / size).toLocaleString("en", { maximumSignificantDigits: digits })}\u00a0${unit}`;
}

/**
 * A length in the unit of the horizon.
 * @param {Integer} length @param {Duration} horizon
 */
export function formatLength(length, horizon) {
  return horizon.steps === undefined ? formatNanos(length) : counted(length, "step");
}

/** @param {Duration} horizon */
export function lengthOf(horizon) {
  return Number(horizon.steps ?? horizon.time);
}

/**
 * Exact where the difference is small, however large the two are.
 * @param {Integer} earlier @param {Integer} later
 */
export function nanosBetween(earlier, later) {
  return Number(BigInt(later) - BigInt(earlier));
}

/** @param {Integer | null | undefined} time @returns {time is Integer} */
export function isDate(time) {
  return Number(time) > YEAR_2000;
}

/**
 * In UTC, as the daemon's log has it.
 * @param {Integer} time
 */
export function formatTime(time) {
  if (Number(time) <= YEAR_2000) return `time ${time}`;
  const date = new Date(Number(BigInt(time) / BigInt(1e6)));
  return date.toISOString().replace("T", " ").replace("Z", " UTC");
}

/** @param {Integer} nanos */
export function formatAge(nanos) {
  const length = Number(nanos);
  const [size, unit] = TIME_UNITS.slice(0, 3).find(([each]) => length >= 2 * each) ?? [1e9, "s"];
  return `${Math.max(Math.floor(length / size), 0)}\u00a0${unit}`;
}

/** @param {Name} name @returns {name is string | Integer} */
export function isNamed(name) {
  return name !== null && name !== undefined;
}

/** @param {Name} name */
export function formatName(name) {
  return isNamed(name) ? String(name) || '""' : "(default)";
}

/** @param {{file?: string, line?: number}} place */
export function formatPlace({ file, line }) {
  return file === undefined ? "" : `${file}:${line}`;
}

/** @param {string} text @param {number} most */
export function shorten(text, most) {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}
