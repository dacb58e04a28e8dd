// The first view: does the system conform, and is the monitor keeping up?
import { rateChart, ratesOf } from "./chart.js";
import { h } from "./dom.js";
import { findingList, noFindings } from "./findings.js";
import {
  counted,
  formatAge,
  formatCount,
  formatNanos,
  formatRoughly,
  formatTime,
  nanosBetween,
} from "./format.js";
import { linkTo, parametersOf } from "./route.js";
import { VERDICTS, coverageCard, tile, totalTiles, verdictBanner, verdictOf } from "./summary.js";
import { badge, card, emptyState, nodeLink, pager, table } from "./widgets.js";

/** @type {Record<string, string>} */
const NODE_TONES = { speaking: "good", silent: "warn", vanished: "bad" };

/** @param {Status} status @returns {Record<string, string>} */
function thisRun({ run }) {
  return run === null ? {} : { run: String(run) };
}

/** @param {Status} status @param {boolean} live @param {boolean} isQuiet */
function overviewBanner(status, live, isQuiet) {
  const { open, since, now, model } = status;
  const verdict = verdictOf(status);
  if (!live)
    return verdictBanner(
      VERDICTS.unknown,
      `At ${formatTime(now)} the verdict was: ${verdict.word.toLowerCase()}.`,
    );
  const standing = [
    open.violations > 0 && counted(open.violations, "violation"),
    open.warnings > 0 && counted(open.warnings, "warning"),
  ]
    .filter(Boolean)
    .join(" and ");
  const age = formatAge(nanosBetween(since, now));
  const meaning = {
    violation: `${model} does not allow what the nodes reported.`,
    inconclusive: "Something could not be checked.",
    conforms: status.sections
      ? `${model} allows all that has been checked.`
      : "No node has sent a section.",
  }[status.verdict];
  return verdictBanner(
    verdict,
    [
      `${meaning} Since ${formatTime(since).replace(/\.\d+/, "")}, ${age} ago.`,
      isQuiet && h("strong", " No node is speaking now."),
    ],
    standing &&
      h(
        `a.button.${open.violations ? "bad" : "warn"}`,
        { href: linkTo("findings", { status: "open", ...thisRun(status) }) },
        `${standing} open`,
      ),
  );
}

/** @param {Integer | null} lag */
function formatLag(lag) {
  if (lag === null) return "–";
  return lag ? formatNanos(lag, 2) : "0\u00a0s";
}

/** @param {NodeFigures} node @param {number} index */
function nodeRow({ name, status, lag, quiet_for: quiet, gaps }, index) {
  return h(
    "tr",
    { "data-key": index },
    h("td", nodeLink(name)),
    h("td", badge(NODE_TONES[status] ?? "plain", status)),
    h("td.number", formatLag(lag)),
    h("td.number", `${formatNanos(quiet, 2)} ago`.replace(/^0 ago/, "now")),
    h("td.number", gaps ? badge("warn", formatCount(gaps)) : "0"),
  );
}

/** @param {Scene} scene */
export async function overviewView({ route, status, live, get }) {
  /** @type {[{nodes: NodeFigures[], next: number | null}, Coverage, {findings: Finding[]}]} */
  const [{ nodes, next }, coverage, { findings }] = await Promise.all([
    status.cluster
      ? { nodes: [], next: null }
      : get("nodes", `${parametersOf(route, ["from"])}&limit=20`),
    get("coverage"),
    get("findings", { limit: "4", ...thisRun(status) }),
  ]);
  const isQuiet =
    status.nodes > 0 &&
    nodes.length === status.nodes &&
    nodes.every((node) => node.status !== "speaking");
  const rates = ratesOf(status.samples);
  const legendOfRates = h(
    "ul.legend",
    h("li", h("span.swatch.placed"), "reported"),
    h("li", h("span.swatch.inferred"), "inferred"),
  );
  return [
    overviewBanner(status, live, isQuiet),
    h(
      "div.tiles",
      tile(
        "Rate",
        rates.length ? formatRoughly(rates[rates.length - 1].sections) : "–",
        "sections a second",
      ),
      tile("Checking lag", formatLag(status.lag), "behind the latest event"),
      totalTiles(status),
    ),
    h(
      "div.columns",
      h(
        "div.stack",
        card(
          "Latest findings",
          h("a", { href: linkTo("findings") }, "All findings"),
          findings.length ? findingList(findings, status) : noFindings(status),
        ),
        !status.cluster &&
          card(
            "Nodes",
            formatCount(status.nodes),
            nodes.length
              ? table(["Node", "Status", "Lag#", "Last heard#", "Gaps#"], nodes.map(nodeRow))
              : emptyState(
                  "No node has spoken",
                  "Point one at an address that the daemon listens on.",
                ),
            pager(route, "from", next),
          ),
      ),
      h(
        "div.stack",
        card("Steps a second", legendOfRates, rateChart(rates)),
        coverageCard(coverage),
      ),
    ),
  ];
}
