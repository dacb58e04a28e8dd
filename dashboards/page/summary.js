// What the overview of a daemon and the report of a check share.
import { h, svg } from "./dom.js";
import { formatCount } from "./format.js";
import { badge, card, meter } from "./widgets.js";

export const VERDICTS = {
  conforms: { tone: "good", word: "Conforming", sign: "m7 12.5 3.5 3.5 6.5-7.5" },
  violation: { tone: "bad", word: "Violation", sign: "m8 8 8 8m0-8-8 8" },
  inconclusive: { tone: "warn", word: "Inconclusive", sign: "M12 6.5v7m0 3.7v.1" },
  waiting: { tone: "plain", word: "Waiting for events", sign: "M12 7v5l3.5 2" },
  unknown: { tone: "plain", word: "Unknown", sign: "M7.5 12h9" },
};

/**
 * A daemon that has seen nothing has not seen the system conform.
 * @param {Totals} totals
 */
export function verdictOf({ verdict, sections }) {
  return VERDICTS[verdict === "conforms" && !sections ? "waiting" : verdict];
}

/** @param {typeof VERDICTS.conforms} verdict @param {Child} detail @param {Child} [action] */
export function verdictBanner({ tone, word, sign }, detail, action) {
  return h(
    `section.hero.${tone}`,
    svg(
      "svg",
      { viewBox: "0 0 24 24", "aria-hidden": "true" },
      svg("circle", { cx: 12, cy: 12, r: 12 }),
      svg("path", { d: sign }),
    ),
    h("div", h("h1", word), h("p", detail)),
    action,
  );
}

/** @param {string} label @param {string} figure @param {string} [remark] @param {string} [tone] */
export function tile(label, figure, remark, tone = "") {
  return h(`div.tile.${tone}`, h("span", label), h("strong", figure), h("span.faint", remark));
}

/** @param {Totals} totals */
export function totalTiles({ sections, unchecked, inferred, lost, instances }) {
  return [
    tile("Sections", formatCount(sections), `${formatCount(unchecked)} not yet placed`),
    tile("Inferred steps", formatCount(inferred), "that nobody reported"),
    tile("Lost events", formatCount(lost), "that never arrived", lost ? "warn" : ""),
    tile("Instances", formatCount(instances), "of the model"),
  ];
}

/** @param {Coverage} coverage */
export function coverageCard({ coverage, actions }) {
  const most = actions.reduce((largest, { name }) => Math.max(largest, coverage[name]), 1);
  const seen = actions.filter(({ name }) => coverage[name] > 0).length;
  return card(
    "Coverage",
    `${seen} of ${actions.length} actions seen`,
    h(
      "div.coverage",
      actions.map(({ name, environment }) => [
        h("div", h("code", name), " ", environment && h("span.faint", "inferred")),
        meter(environment ? "warn" : "info", coverage[name] / most),
        h("div.number", coverage[name] ? formatCount(coverage[name]) : badge("plain", "never")),
      ]),
    ),
  );
}
