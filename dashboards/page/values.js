// Values, written as in TLA+.
import { h } from "./dom.js";

const VALUE_TOKEN = /"(?:[^"\\]|\\.)*"|-?\w+|<<|>>|[^]/gu;

/** @param {Value[]} items */
function printItems(items) {
  return items.map(printValue).join(", ");
}

/** @param {Value} pairs */
function printPairs(pairs) {
  const print = (/** @type {Value[]} */ [key, image]) =>
    key === "..." ? "…" : `${printValue(key)} :> ${printValue(image)}`;
  return /** @type {Value[][]} */ (pairs).map(print).join(" @@ ");
}

/**
 * The string "..." stands for what was left out.
 * @param {Value} value @returns {string}
 */
export function printValue(value) {
  if (typeof value === "string") return value === "..." ? "…" : JSON.stringify(value);
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (value === null || typeof value !== "object") return String(value);
  if (Array.isArray(value)) return `<<${printItems(value)}>>`;
  const entries = Object.entries(value);
  if (!entries.length) return "<<>>";
  const [tag, content] = entries[0];
  if (tag === "#any") return "_";
  if (tag === "#set") return `{${printItems(/** @type {Value[]} */ (content))}}`;
  if (tag === "#tup") return printValue(content);
  if (tag === "#map") return `(${printPairs(content)})`;
  if (tag === "#at") return `(${printPairs(content)} @@ …)`;
  const fields = entries.map(([key, image]) =>
    key === "..." ? "…" : `${key} |-> ${printValue(image)}`,
  );
  return `[${fields.join(", ")}]`;
}

/** @param {Bindings} bindings */
export function printBindings(bindings) {
  return Object.entries(bindings)
    .map(([name, value]) => `${name} = ${printValue(value)}`)
    .join(", ");
}

/**
 * "Move(1, 2, 5)"
 * @param {Step} step
 */
export function printStep(step) {
  if (step.stutter) return "stutter";
  return `${step.action ?? "Next"}${step.args?.length ? `(${printItems(step.args)})` : ""}`;
}

/**
 * Two values, each with the stretch marked in which it differs from the other.
 * @param {Value} one @param {Value} other @param {string[]} marks the selector for each stretch
 */
export function contrast(one, other, marks) {
  const [a, b] = [one, other].map((value) => printValue(value).match(VALUE_TOKEN) ?? []);
  const shorter = Math.min(a.length, b.length);
  let start = 0;
  let end = 0;
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return [a, b].map((tokens, side) => {
    const stretch = tokens.slice(start, tokens.length - end).join("");
    return h(
      "code",
      tokens.slice(0, start).join(""),
      stretch && h(marks[side], stretch),
      tokens.slice(tokens.length - end).join(""),
    );
  });
}
