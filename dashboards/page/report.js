// The page as `monitord check --html` writes it: one run, and no daemon.
import { h } from "./dom.js";
import { findingPage } from "./finding.js";
import { findingList } from "./findings.js";
import { counted } from "./format.js";
import { obligationCard } from "./obligations.js";
import { currentRoute, linkTo } from "./route.js";
import { showPage } from "./shell.js";
import { coverageCard, totalTiles, verdictBanner, verdictOf } from "./summary.js";
import { card, emptyState } from "./widgets.js";

/** @param {CheckReport} report */
function reportSummary({ model, actions, summary }) {
  const { findings, coverage, obligations } = summary;
  return [
    verdictBanner(
      verdictOf(summary),
      `${counted(summary.sections, "section")} read against ${model}, with ${counted(findings.length, "finding")}.`,
    ),
    h("div.tiles", totalTiles(summary)),
    h(
      "div.columns",
      card(
        "Findings",
        null,
        findings.length
          ? findingList(findings)
          : emptyState("No findings", "The model allows the whole trace."),
      ),
      coverageCard({ coverage, actions }),
    ),
    obligations.map(obligationCard),
  ];
}

/**
 * It opens on the first violation, if there is one.
 * @param {CheckReport} report
 */
export function showReport(report) {
  const route = currentRoute();
  const { findings } = report.summary;
  const first = findings.find(({ severity }) => severity === "violation") ?? findings[0];
  const opening = first?.severity === "violation" ? first : undefined;
  const finding = route.view ? findings.find(({ id }) => String(id) === route.id) : opening;
  const tabs = [{ label: "Summary", href: linkTo("summary"), current: !finding }];
  const tabbed = finding ?? first;
  if (tabbed) {
    const label =
      findings.length > 1
        ? `Finding ${findings.indexOf(tabbed) + 1} of ${findings.length}`
        : "Finding";
    tabs.push({ label, href: linkTo(`findings/${tabbed.id}`), current: finding !== undefined });
  }
  showPage({
    model: report.model,
    tabs,
    verdict: verdictOf(report.summary),
    place: String(finding?.id),
    content: finding ? findingPage(finding, route) : reportSummary(report),
  });
}
