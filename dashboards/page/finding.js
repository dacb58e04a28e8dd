// One finding in full.
import { castOf } from "./cast.js";
import { h } from "./dom.js";
import { isOfAnotherRun, statusBadges, toneOf } from "./findings.js";
import {
  counted,
  formatName,
  formatNanos,
  formatPlace,
  formatTime,
  isDate,
  isNamed,
  nanosBetween,
} from "./format.js";
import { horizonScale, waitRow } from "./obligations.js";
import { linkTo } from "./route.js";
import { formula, reasonCard } from "./source.js";
import { stepCard } from "./step.js";
import { timelineCard } from "./timeline.js";
import { printBindings, printStep, printValue } from "./values.js";
import { badge, card, facts, instanceLink, nodeLink } from "./widgets.js";

/** The fields that are sentences, and are shown above the picture. */
const REMARKS = {
  retracted_because: "Retracted",
  advice: "Advice",
  hint: "Hint",
  claim_history: "The claim",
  excuse: "Excuse",
  not_excused: "No excuse",
  suspended: "Suspended",
  ended: "Ended",
};

/** @param {Finding} finding @param {Status} [status] */
function findingHeading(finding, status) {
  const isLive = status !== undefined;
  const { id, kind, name, node, instance, time } = finding;
  const whereabouts = [
    isNamed(node) && ["node ", isLive ? nodeLink(node) : formatName(node)],
    isNamed(instance) && ["instance ", isLive ? instanceLink(instance) : formatName(instance)],
    time !== null && formatTime(time),
    finding.at,
    formatPlace(finding),
  ];
  return h(
    `div.verdict-of.${toneOf(finding)}`,
    h(
      "div.title",
      h("h1", h("span.faint", `#${id} `), name || kind),
      badge(toneOf(finding), finding.severity),
      badge("plain", kind),
      statusBadges(finding),
      h(
        "ul.whereabouts",
        whereabouts.map((part) => part && h("li", part)),
      ),
    ),
    h("p.message", finding.message),
    Object.entries(REMARKS).map(
      ([key, label]) =>
        typeof finding[key] === "string" &&
        h("p.remark", h("strong", `${label}: `), String(finding[key])),
    ),
    isOfAnotherRun(finding, status) &&
      h("p.remark", `This is from run ${finding.run}, so the present verdict does not count it.`),
    finding.follows !== undefined &&
      h(
        "p.remark",
        "This may only be an echo of ",
        h("a", { href: linkTo(`findings/${finding.follows}`) }, `#${finding.follows}`),
        ".",
      ),
  );
}

/** @param {Point | undefined} point */
function describePoint(point) {
  return (
    point &&
    [`step ${point.step}`, point.action, point.time !== undefined && formatTime(point.time)]
      .filter(Boolean)
      .join(" · ")
  );
}

/**
 * How long it waited, or at least has.
 * @param {Finding} finding @param {Duration} horizon @param {Integer} [now]
 */
function waitedFor({ raised, overdue, waited }, horizon, now) {
  if (horizon.steps !== undefined)
    return waited?.steps ?? Number(overdue?.step) - Number(raised?.step);
  if (waited?.time !== undefined || raised?.time === undefined) return waited?.time ?? 0;
  return nanosBetween(
    raised.time,
    now !== undefined && isDate(raised.time) ? now : (overdue?.time ?? raised.time),
  );
}

/**
 * @param {Finding} finding @param {Integer} [now] undefined unless the wait is still being watched
 */
function waitCard(finding, now) {
  const { horizon, bindings = {}, status } = finding;
  if (!horizon) return undefined;
  const outcome =
    status === "open" ? "and not met" : finding.ended || status === "retracted" ? "" : "then met";
  return card(
    "The wait",
    null,
    h(
      "div.padded",
      horizonScale(horizon),
      waitRow(
        h("code", printBindings(bindings) || finding.name),
        toneOf(finding),
        waitedFor(finding, horizon, status === "open" ? now : undefined),
        horizon,
        h("span.faint", outcome),
      ),
    ),
    facts([
      ["Formula", finding.formula && formula(finding.formula)],
      ["Awaiting", finding.awaited && formula(finding.awaited)],
      ["Last met", describePoint(finding.last_progress)],
      ["Since", describePoint(finding.raised)],
      ["Overdue", describePoint(finding.overdue)],
      ["Resolved", describePoint(finding.resolved)],
      ["Excused by", finding.excused_by],
    ]),
  );
}

/** @param {Finding["enabled"]} enabled */
function describeEnabled(enabled) {
  if (Array.isArray(enabled)) return enabled.length ? h("code", enabled.join(", ")) : "no action";
  return enabled !== undefined && `the awaited action ${enabled ? "could" : "could not"} be taken`;
}

/** @param {Finding} finding */
function detailsCard(finding) {
  const {
    count,
    last_time: last,
    acknowledged,
    changes = [],
    guard,
    run,
    resolved_after: heldFor,
  } = finding;
  const life = changes.map(({ at, status, excused_by: excuse }) =>
    h("div", `${formatTime(at)} · ${status}`, excuse && `, excused by ${excuse}`),
  );
  const list = facts([
    ["Guard", guard !== undefined && h("code", printValue(guard))],
    ["Claim", typeof finding.claim === "string" && h("code", finding.claim)],
    ["Enabled", describeEnabled(finding.enabled)],
    ["Cause", typeof finding.cause === "string" && finding.cause],
    ["Held for", heldFor !== undefined && formatNanos(heldFor)],
    [
      "Seen",
      count > 1 &&
        `${counted(count, "time")}${last === undefined ? "" : `, last at ${formatTime(last)}`}`,
    ],
    ["History", life.length > 0 && life],
    [
      "Acknowledged",
      acknowledged && [formatTime(acknowledged.at), acknowledged.note && `: ${acknowledged.note}`],
    ],
    [
      "Run",
      run !== undefined && h("a", { href: linkTo("findings", { run: String(run) }) }, String(run)),
    ],
    [
      "To acknowledge",
      run !== undefined &&
        !acknowledged &&
        h("code", `monitord history --db FILE --ack ${finding.id} --note TEXT`),
    ],
  ]);
  return list.childElementCount > 0 && card("Details", null, list);
}

/** @param {Finding} finding */
function reasonTitle({ reason, horizon }) {
  if (horizon) return "Why it is not enabled";
  return reason?.differences?.length ? "The value that differs" : "The false conjunct";
}

/**
 * @param {Finding} finding @param {Route} route
 * @param {Status} [status] of the daemon, if there is one
 */
export function findingPage(finding, route, status) {
  const { reason, needs } = finding;
  const cast = castOf(finding);
  const asked = Number(route.query.get("step")) - 1;
  const selected = cast[asked]
    ? asked
    : Math.max(
        cast.findIndex(({ role }) => role === "culprit"),
        0,
      );
  const isWatched = status && !isOfAnotherRun(finding, status) && !finding.suspended;
  const causes = [
    reason && reasonCard(reason, reasonTitle(finding)),
    needs?.reason && reasonCard(needs.reason, `Why ${printStep(needs)} is refused too`),
  ].filter(Boolean);
  const context = [
    cast.length > 0 && stepCard(finding, cast, selected),
    detailsCard(finding),
  ].filter(Boolean);
  const columns = causes.length ? [causes, context] : context;
  return [
    findingHeading(finding, status),
    cast.length > 0 && timelineCard(cast, selected),
    waitCard(finding, isWatched ? status.now : undefined),
    h(
      causes.length ? "div.columns.with-source" : "div.columns",
      columns.map(
        (column) => (!Array.isArray(column) || column.length > 0) && h("div.stack", column),
      ),
    ),
  ];
}

/** @param {Scene} scene */
export async function findingView({ route, status, get }) {
  return findingPage(await get(`findings/${encodeURIComponent(route.id)}`), route, status);
}
