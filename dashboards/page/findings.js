// The list of findings. Its filters are those of the API, and stand in the address.
import { h } from "./dom.js";
import { formatCount, formatName, formatPlace, isDate, isNamed } from "./format.js";
import { linkTo, parametersOf } from "./route.js";
import { badge, boundTo, emptyState, heading, moment, pager, textFilter } from "./widgets.js";

const FINDING_KINDS = [
  "next",
  "init",
  "guard",
  "claim",
  "invariant",
  "property",
  "protocol",
  "obligation",
  "assumption",
  "held",
  "inconclusive",
  "input",
];
const FINDING_FILTERS = [
  "severity",
  "kind",
  "status",
  "name",
  "node",
  "instance",
  "run",
  "since",
  "until",
  "unacknowledged",
];

/** @param {Finding} finding */
export function toneOf({ status, severity, excused_by: excuse }) {
  if (status !== "open" || excuse) return "plain";
  return severity === "violation" ? "bad" : "warn";
}

/**
 * What has become of a finding.
 * @param {Finding} finding
 */
export function statusBadges({ status, excused_by: excuse, acknowledged, count, follows }) {
  return [
    count > 1 && badge("plain", `${formatCount(count)} times`),
    follows !== undefined && badge("plain", `follows #${follows}`),
    excuse && badge("plain", "excused"),
    acknowledged && badge("plain", "acknowledged"),
    status !== "open" && badge(status === "resolved" ? "good" : "plain", status),
  ];
}

/**
 * The verdict rests only on the daemon's own run, so a violation of another may stand beside
 * "Conforming".
 * @param {Finding} finding @param {Status} [status]
 */
export function isOfAnotherRun({ run }, status) {
  return status !== undefined && (run ?? null) !== status.run;
}

/** @param {Finding} finding @param {Status} [status] */
function findingRow(finding, status) {
  const { id, kind, name, node, instance } = finding;
  const eventTime = finding.last_time ?? finding.time;
  const time = isDate(eventTime) ? eventTime : finding.stored_at;
  const whose = [
    isNamed(node) && `node ${formatName(node)}`,
    isNamed(instance) && `instance ${formatName(instance)}`,
  ]
    .filter(Boolean)
    .join(", ");
  return h(
    "li",
    { "data-key": id },
    h(
      `a.finding.${toneOf(finding)}`,
      { href: linkTo(`findings/${id}`), "data-row": true },
      h("span.id", `#${id}`),
      h(
        "span.title",
        badge(toneOf(finding), finding.severity),
        h("strong", name || kind),
        name && name !== kind && h("span.faint", kind),
        statusBadges(finding),
        isOfAnotherRun(finding, status) && badge("plain", "another run"),
      ),
      h(
        "span.when",
        time === undefined ? formatPlace(finding).replace(/.*\//, "") : moment(time, status?.now),
      ),
      h("span.message", finding.message),
      h("span.whose", whose),
    ),
  );
}

/** @param {Finding[]} findings @param {Status} [status] of the daemon, if there is one */
export function findingList(findings, status) {
  return h(
    "ol.findings",
    findings.map((finding) => findingRow(finding, status)),
  );
}

/**
 * A value from the address that is none of the choices becomes one.
 * @param {Route} route @param {string} name @param {string} label @param {string[]} choices
 */
function choiceFilter(route, name, label, choices) {
  const values = new Set(["", ...choices, route.query.getAll(name).join(",")]);
  return h(
    "label",
    label,
    h(
      "select",
      boundTo(route, name),
      [...values].map((value) => h("option", { value }, value || "any")),
    ),
  );
}

/** @param {Route} route */
function filterBar(route) {
  return h(
    "div.filters",
    { role: "search", "data-key": "filters" },
    choiceFilter(route, "severity", "Severity", ["violation", "warning"]),
    choiceFilter(route, "kind", "Kind", FINDING_KINDS),
    choiceFilter(route, "status", "Status", ["open", "resolved", "retracted"]),
    choiceFilter(route, "since", "In the last", ["15m", "1h", "6h", "1d", "7d"]),
    textFilter(route, "name", "Name"),
    textFilter(route, "node", "Node"),
    textFilter(route, "instance", "Instance"),
    ["run", "until"].map(
      (name) => route.query.has(name) && textFilter(route, name, name === "run" ? "Run" : "Until"),
    ),
    h(
      "label.check",
      h("input", { type: "checkbox" }, boundTo(route, "unacknowledged")),
      "Unacknowledged",
    ),
    FINDING_FILTERS.some((name) => route.query.has(name)) &&
      h("a.button", { href: linkTo("findings") }, "Clear"),
  );
}

/** @param {Status} status */
export function noFindings({ sections, unchecked, run }) {
  return emptyState(
    Number(run) > 1 ? "No findings in this run" : "No findings",
    sections
      ? `${formatCount(sections - unchecked)} of ${formatCount(sections)} sections have been checked.`
      : "No node has sent a section yet, so nothing has been checked.",
  );
}

/** @param {Scene} scene */
export async function findingsView({ route, status, get }) {
  const query = parametersOf(route, [...FINDING_FILTERS, "before"]);
  const isFiltered = String(query) !== "";
  query.set("limit", "50");
  /** @type {{findings: Finding[], next: number | null}} */
  const { findings, next } = await get("findings", query);
  const nothing = isFiltered
    ? emptyState("No finding passes these filters", "Names must match exactly.")
    : noFindings(status);
  return [
    heading(
      "Findings",
      status.run === null
        ? "The daemon has no --db, so it keeps only the latest 1,000, and only until it stops."
        : "The newest first, from every run in the database.",
    ),
    filterBar(route),
    h("div.card", findings.length ? findingList(findings, status) : nothing),
    pager(route, "before", next, ["Newest", "Older"]),
  ];
}
