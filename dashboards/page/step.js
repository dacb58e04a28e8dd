// One step of a finding: who took it, and what it did to the state.
import { authorOf, roleOf } from "./cast.js";
import { h } from "./dom.js";
import { formatNanos, formatPlace, formatTime, nanosBetween } from "./format.js";
import { linkWith } from "./route.js";
import { contrast, printStep, printValue } from "./values.js";
import { badge, card, valueTable } from "./widgets.js";

/** @param {Step} step @param {string} variable */
function partsOf(step, variable) {
  return (step.diff ?? []).filter((part) => part.variable === variable);
}

/**
 * The value of a variable that the step left alone. A finding has only the last state, so it is
 * undefined where the variable changed in part both before the step and after it.
 * @param {Finding} finding @param {number} index @param {string} variable
 */
function valueAtStep({ steps = [], state = {} }, index, variable) {
  const changesIt = (/** @type {Step} */ step) => !step.diff || partsOf(step, variable).length;
  const whole = (/** @type {Step | undefined} */ step) =>
    step && partsOf(step, variable).find(({ path }) => path === variable);
  const later = steps.slice(index + 1).find(changesIt);
  if (!later) return state[variable];
  return whole(later)?.before ?? whole(steps.slice(0, index).reverse().find(changesIt))?.after;
}

/** @param {DiffPart} part @returns {Child} */
function changeOf({ before, after, removed = [], added = [], more }) {
  if (more) return h("span.faint", "and more");
  if (before !== undefined && after !== undefined) {
    const [was, is] = contrast(before, after, ["del", "ins"]);
    return [was, h("span.arrow", " → "), is];
  }
  const sign =
    (/** @type {string} */ tag, /** @type {string} */ mark) => (/** @type {Value} */ value) =>
      h("code.member", h(tag, `${mark} ${printValue(value)}`));
  return [
    (before === undefined ? removed : [before]).map(sign("del", "−")),
    (after === undefined ? added : [after]).map(sign("ins", "+")),
  ];
}

/** @param {Finding} finding @param {Step} step @param {number} index */
function diffTable(finding, step, index) {
  const variables = new Set([
    ...(step.diff ?? []).map(({ variable }) => variable),
    ...Object.keys(finding.state ?? {}),
  ]);
  const rows = [...variables].map((variable) => {
    const parts = partsOf(step, variable);
    if (parts.length)
      return parts.map((part) =>
        h("tr.changed", h("th", { scope: "row" }, h("span", part.path)), h("td", changeOf(part))),
      );
    const value = valueAtStep(finding, index, variable);
    return h(
      "tr.unchanged",
      h("th", { scope: "row" }, h("span", variable)),
      h("td", value === undefined ? "unchanged" : h("code", printValue(value))),
    );
  });
  return h("table.values", h("tbody", rows));
}

/** @param {Finding} finding @param {Actor} actor @returns {Child} */
function stateAt(finding, { step, index }) {
  if (index !== undefined && step.diff)
    return [
      h("h3", step.diff.length ? "What it changed" : "It changed nothing"),
      diffTable(finding, step, index),
    ];
  if (index !== undefined) return [h("h3", "The state after it"), valueTable(step.changes ?? {})];
  return (
    finding.state && [h("h3", "The state that the order had reached"), valueTable(finding.state)]
  );
}

/** @param {Step} step */
function circumstances(step) {
  const { acquire, release } = step;
  const start = acquire ?? step.time ?? undefined;
  const lasted =
    acquire !== undefined && release !== undefined && formatNanos(nanosBetween(acquire, release));
  return [
    step.inferred
      ? "Nobody reported this: the order needs the environment to have done it"
      : `By ${authorOf(step)}`,
    start !== undefined &&
      `${formatTime(start)}${lasted && lasted !== "0" ? `, for ${lasted}` : ""}`,
    step.at,
    formatPlace(step),
    step.unknown && "its outcome is unknown",
    step.as_reported && "taken as reported, unchecked",
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {string} name @param {string} sign @param {number} target @param {number} count */
function stepButton(name, sign, target, count) {
  const onclick = () => {
    if (target >= 0 && target < count) location.replace(linkWith({ step: String(target + 1) }));
  };
  return h(
    "button",
    {
      id: `${name.toLowerCase()}-step`,
      "aria-label": `${name} step`,
      onclick,
      "aria-disabled": String(target < 0 || target >= count),
    },
    sign,
  );
}

/** @param {Finding} finding @param {Actor[]} cast @param {number} selected */
export function stepCard(finding, cast, selected) {
  const actor = cast[selected];
  const tones = {
    placed: actor.step.inferred ? "warn" : "info",
    culprit: "bad",
    needed: "warn",
    unplaced: "plain",
    other: "warn",
  };
  return card(
    [
      actor.index !== undefined && `Step ${actor.index + 1} `,
      h("code", printStep(actor.step)),
      " ",
      badge(tones[actor.role], roleOf(actor)),
    ],
    cast.length > 1 && [
      stepButton("Previous", "←", selected - 1, cast.length),
      stepButton("Next", "→", selected + 1, cast.length),
    ],
    { id: "step", "aria-live": "polite" },
    h("p.padded.faint", circumstances(actor.step)),
    stateAt(finding, actor),
  );
}
