// Who appears in the picture of a finding, and in what role.
import { formatName, isNamed } from "./format.js";
import { printStep } from "./values.js";

/** @param {Step} step */
function identify(step) {
  return [step.node ?? "", step.thread ?? "", step.acquire, step.file, step.line].join("\n");
}

/**
 * The event that the finding is about, if it is about one.
 * @param {Finding} finding @returns {Step | undefined}
 */
function blamedStep(finding) {
  if (!finding.section && finding.severity !== "violation") return undefined;
  const { node, thread, time, file, line, at } = finding;
  return { node, thread, time, file, line, at, ...(finding.section ?? { action: finding.name }) };
}

/**
 * The steps of the order, oldest first and ending with the culprit.
 * @param {Finding} finding @returns {Actor[]}
 */
function pathOf(finding) {
  /** @type {Actor[]} */
  const path = (finding.steps ?? []).map((step, index) => ({
    step,
    index,
    role: "placed",
    onPath: true,
  }));
  const blamed = blamedStep(finding);
  const last = path[path.length - 1];
  if (!blamed) return path;
  // What breaks an invariant is a step of the model, so it has been placed.
  if (last && ["invariant", "property"].includes(finding.kind)) {
    const isBlamed = !last.step.inferred && identify(last.step) === identify(blamed);
    if (isBlamed || last.step.inferred) last.role = "culprit";
    if (isBlamed) return path;
    if (last.step.inferred) return [...path, { step: blamed, role: "other", onPath: false }];
  }
  return [...path, { step: blamed, role: "culprit", onPath: finding.steps !== undefined }];
}

/** @param {Finding} finding @returns {Actor[]} */
export function castOf(finding) {
  const { other, needs, overlapping = [] } = finding;
  const cast = pathOf(finding);
  if (other) cast.unshift({ step: other, role: "other", onPath: false });
  if (needs) cast.push({ step: needs, role: "needed", onPath: false });
  for (const step of overlapping)
    if (!step.placed && !(needs && identify(needs) === identify(step)))
      cast.push({ step, role: "unplaced", onPath: false });
  return cast;
}

/** @param {Step} step */
export function authorOf({ inferred, node, thread }) {
  if (inferred) return "the environment";
  const whose = isNamed(node) ? `node ${formatName(node)}` : "the default node";
  return isNamed(thread) ? `thread ${formatName(thread)} of ${whose}` : whose;
}

/** @param {Actor} actor */
export function roleOf({ role, step, index, onPath }) {
  if (role === "placed") return step.inferred ? "inferred" : "placed";
  if (role === "culprit") return onPath && index === undefined ? "refused" : "at fault";
  return { needed: "needed, and refused too", unplaced: "not placed", other: "the other party" }[
    role
  ];
}

/** @param {Actor} actor */
export function describeActor(actor) {
  return `${printStep(actor.step)} by ${authorOf(actor.step)}: ${roleOf(actor)}`;
}
