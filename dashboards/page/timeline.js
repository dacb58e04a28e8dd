// The picture of a finding: a lane for each thread, a bar for each section, and the order that the
// search chose drawn through them.
import { describeActor } from "./cast.js";
import { h, svg } from "./dom.js";
import { formatNanos } from "./format.js";
import { layOut } from "./layout.js";
import { linkWith } from "./route.js";
import { card } from "./widgets.js";

/** @typedef {import("./layout.js").Bar} PlottedBar */

const ROW_HEIGHT = 56;
const BAR_HEIGHT = 16;
const AXIS_HEIGHT = 26;
const LANE_NAMES_WIDTH = 150;
const TICK_GAP = 76;

/** @param {PlottedBar} bar */
function middleOf(bar) {
  return (bar.lane.top + bar.row) * ROW_HEIGHT + 36;
}

/** @param {PlottedBar} from @param {PlottedBar} to */
function orderLine(from, to) {
  const bend = (from.point + to.point) / 2;
  const [y1, y2] = [middleOf(from), middleOf(to)];
  return svg(to.actor.index === undefined ? "path.order.refused" : "path.order", {
    d: `M${from.point} ${y1}C${bend} ${y1} ${bend} ${y2} ${to.point} ${y2}`,
  });
}

/** @param {PlottedBar} bar */
function classesOf({ actor: { role, step } }) {
  const isOpen = step.unknown || (step.acquire !== undefined && step.release === undefined);
  return `${role}.${step.inferred ? "inferred" : ""}.${isOpen ? "unknown" : ""}`;
}

/**
 * Skew, or an unknown outcome, lets a section take effect past its bar.
 * @param {PlottedBar} bar
 */
function span(bar) {
  const y = middleOf(bar);
  return (
    !bar.actor.step.inferred &&
    svg(
      `g.span.${classesOf(bar)}`,
      bar.point > bar.end && svg("path.whisker", { d: `M${bar.end} ${y}H${bar.point}` }),
      svg("rect", {
        x: bar.start,
        y: y - BAR_HEIGHT / 2,
        width: bar.end - bar.start,
        height: BAR_HEIGHT,
        rx: 5,
      }),
    )
  );
}

/** @param {PlottedBar} bar */
function stepPoint(bar) {
  const { index, step } = bar.actor;
  return svg(
    "g.point",
    { transform: `translate(${bar.point} ${middleOf(bar)})` },
    step.inferred
      ? svg("path.shape", { d: "M0-13 13 0 0 13-13 0z" })
      : svg("circle.shape", { r: 10.5 }),
    index === undefined
      ? svg("path.cross", { d: "M-3.5-3.5l7 7m0-7-7 7" })
      : svg("text", { y: 4 }, String(index + 1)),
  );
}

/** @param {PlottedBar} bar @param {number} index @param {boolean} isSelected */
function actorLink(bar, index, isSelected) {
  const y = middleOf(bar);
  const href = linkWith({ step: String(index + 1) });
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    location.replace(href);
  };
  return svg(
    `a.actor.${classesOf(bar)}`,
    {
      href,
      onclick,
      "aria-label": describeActor(bar.actor),
      "aria-current": isSelected && "step",
      tabindex: isSelected ? 0 : -1,
    },
    svg("title", describeActor(bar.actor)),
    svg("rect.halo", {
      x: bar.start - 5,
      y: y - 32,
      width: bar.end - bar.start + 10,
      height: 48,
      rx: 8,
    }),
    svg("text.label", { x: (bar.start + bar.end) / 2, y: y - 17 }, bar.label),
    bar.actor.onPath && stepPoint(bar),
  );
}

/** @param {PlottedBar[]} bars @param {number} bottom */
function timeTicks(bars, bottom) {
  let last = Infinity;
  return [...bars]
    .sort((a, b) => b.start - a.start)
    .map(({ offset, start }) => {
      if (offset === undefined || last - start < TICK_GAP) return undefined;
      last = start;
      return svg(
        "g.tick",
        svg("path", { d: `M${start} 0V${bottom + 5}` }),
        svg(
          "text",
          { x: start - 2, y: bottom + 18 },
          `${offset > 0 ? "+" : offset < 0 ? "−" : ""}${formatNanos(Math.abs(offset))}`,
        ),
      );
    });
}

/** @param {import("./layout.js").Lane} lane */
function laneName({ node, thread, inferred, rows }) {
  const [name, detail] = inferred
    ? ["environment", "not reported"]
    : [node, thread && `thread ${thread}`];
  return h(
    inferred ? "div.lane.inferred" : "div.lane",
    { style: `height: ${rows.length * ROW_HEIGHT}px`, title: `${name} ${detail}`.trim() },
    h("strong", name),
    h("span", detail),
  );
}

/** @param {Actor[]} cast */
function legend(cast) {
  /** @type {[string, string, (actor: Actor) => unknown][]} */
  const entries = [
    ["placed", "in the chosen order", ({ role, step }) => role === "placed" && !step.inferred],
    ["inferred", "inferred", ({ step }) => step.inferred],
    ["unplaced", "overlapping, not placed", ({ role }) => role === "unplaced"],
    ["needed", "needed", ({ role }) => role === "needed"],
    ["other", "other party", ({ role }) => role === "other"],
    ["culprit", "culprit", ({ role }) => role === "culprit"],
  ];
  return h(
    "ul.legend",
    entries.map(
      ([name, words, applies]) => cast.some(applies) && h("li", h(`span.swatch.${name}`), words),
    ),
  );
}

/** @param {Actor[]} cast @param {number} selected */
export function timelineCard(cast, selected) {
  const pageWidth = Math.min(document.documentElement.clientWidth, 1360) - 50;
  const { bars, lanes, rowCount, width } = layOut(cast, pageWidth - LANE_NAMES_WIDTH);
  const path = bars.filter(({ actor }) => actor.onPath);
  const bottom = rowCount * ROW_HEIGHT;
  const isTimed = bars.some(({ offset }) => offset !== undefined);
  const plot = svg(
    "svg",
    { width, height: bottom + AXIS_HEIGHT, role: "group", "aria-label": "Sections" },
    timeTicks(bars, bottom),
    lanes.map(({ top, rows }) =>
      svg("path.rule", { d: `M0 ${(top + rows.length) * ROW_HEIGHT - 0.5}H${width}` }),
    ),
    bars.map(span),
    path.slice(1).map((bar, index) => orderLine(path[index], bar)),
    bars.map((bar, index) => actorLink(bar, index, index === selected)),
  );
  return card(
    path.length > 1 ? "The order that got furthest" : "Sections",
    legend(cast),
    h(
      "div.timeline",
      h(
        "div.lanes",
        { style: `width: ${LANE_NAMES_WIDTH}px` },
        lanes.map(laneName),
        h("div.scale", isTimed ? "not to scale" : "no times given"),
      ),
      h("div.plot", plot),
    ),
  );
}
