// Obligations: each wait is a bar against its horizon.
import { h } from "./dom.js";
import { counted, formatCount, formatLength, formatName, isNamed, lengthOf } from "./format.js";
import { linkTo } from "./route.js";
import { formula } from "./source.js";
import { printBindings } from "./values.js";
import { badge, card, emptyState, heading, meter } from "./widgets.js";

/** The horizon stands this far along a bar, as page.css draws it. */
const HORIZON_AT = 0.7;

/**
 * Past the horizon a bar closes in on its end, and never gets there.
 * @param {Integer} length @param {Duration} horizon
 */
function shareOf(length, horizon) {
  const horizons = Number(length) / (lengthOf(horizon) || 1);
  return horizons <= 1 ? horizons * HORIZON_AT : 1 - (1 - HORIZON_AT) / horizons;
}

/**
 * @param {Child} label @param {string} tone @param {Integer} length @param {Duration} horizon
 * @param {Child} [remark]
 */
export function waitRow(label, tone, length, horizon, remark) {
  return h(
    "div.wait",
    h("div.who", label),
    meter(tone, shareOf(length, horizon), h("div.horizon")),
    h("div.figure", h("span", formatLength(length, horizon)), remark),
  );
}

/** @param {Duration} horizon */
export function horizonScale(horizon) {
  return h(
    "div.wait.scale",
    h("div"),
    h("div.ruler", h("span", `horizon ${formatLength(lengthOf(horizon), horizon)}`)),
    h("div"),
  );
}

/** @param {Wait} wait @param {Duration} horizon */
function pendingRow({ instance, bindings, age, overdue, finding, excused_by: excuse }, horizon) {
  const words = [isNamed(instance) && `instance ${formatName(instance)}`, printBindings(bindings)];
  const label = words.filter(Boolean).join(", ");
  const tone = excuse ? "plain" : overdue ? "warn" : "info";
  return waitRow(
    label ? h("code", { title: label }, label) : "waiting now",
    tone,
    age,
    horizon,
    finding !== undefined &&
      h(
        "a",
        { href: linkTo(`findings/${finding}`), "data-row": true },
        excuse ? `excused by ${excuse}` : `overdue, #${finding}`,
      ),
  );
}

/** @param {Obligation} obligation */
function waitRows({ waits = [], horizon, pending, met, total, longest }) {
  const mean = Math.round(Number(total) / met);
  return [
    horizonScale(horizon),
    waits.map((wait) => pendingRow(wait, horizon)),
    waits.length > 0 &&
      pending > waits.length &&
      h("p.faint", `and ${formatCount(pending - waits.length)} more, waiting less long`),
    met > 0 &&
      waitRow(
        h("span.faint", "longest wait that ended"),
        "past",
        longest,
        horizon,
        h("span.faint", `mean ${formatLength(mean, horizon)}`),
      ),
  ];
}

/** @param {Obligation} obligation */
function standing({ monitored, overdue, pending, met, ever_overdue: ever }) {
  if (!monitored) return badge("plain", "not monitored");
  return [
    h(
      "span",
      `${formatCount(met)} met · ${formatCount(pending)} pending`,
      ever > 0 && ` · overdue ${counted(ever, "time")}`,
    ),
    overdue
      ? badge("warn", `${formatCount(overdue)} overdue`)
      : met || pending
        ? badge("good", "none overdue")
        : badge("plain", "never yet due"),
  ];
}

/** @param {Obligation} obligation */
export function obligationCard(obligation) {
  const { name, kind, assuming, monitored } = obligation;
  return card(
    [name, " ", kind === "assumption" && badge("plain", kind)],
    standing(obligation),
    h(
      "div.padded",
      h(
        "p",
        formula(obligation.formula),
        assuming.length > 0 && h("span.faint", `  assuming ${assuming.join(", ")}`),
      ),
      monitored ? waitRows(obligation) : h("p.faint", obligation.reason),
    ),
  );
}

/** @param {Scene} scene */
export async function obligationsView({ get }) {
  /** @type {{obligations: Obligation[]}} */
  const { obligations } = await get("obligations");
  return [
    heading("Obligations", "What must happen in the end, and how long it has been awaited."),
    obligations.length
      ? obligations.map(obligationCard)
      : h(
          "div.card",
          emptyState(
            "The model has no obligations",
            "Name a temporal formula in the .mon file, as in ",
            h("code", "OBLIGATION Served WITHIN 20s"),
            ".",
          ),
        ),
  ];
}
