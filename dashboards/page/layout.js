// Where each bar of a finding's picture goes. Sections last from nanoseconds to minutes, so the
// axis keeps only the order of times: two bars overlap if and only if their sections did, but for
// those that only touch.
import { formatName, isNamed, nanosBetween, shorten } from "./format.js";
import { printStep } from "./values.js";

const MARK_GAP = 10;
const POINT_GAP = 30;
const POINT_INSET = 16;
const CHARACTER_WIDTH = 7.3;
const LONGEST_LABEL = 26;
const PLOT_MARGIN = 22;

/**
 * @typedef {{node: string, thread: string, inferred: boolean, rows: boolean[], top: number}} Lane
 *     A lane has several rows where a thread went on past a section with an unknown outcome.
 *     `rows` says which are taken; `top` counts the rows above it.
 * @typedef {{actor: Actor, label: string, lane: Lane, row: number, offset?: number,
 *     start: number, point: number, end: number}} Bar
 *     `offset` is its acquire, in nanoseconds from the culprit's.
 * @typedef {{bar: Bar, edge: "start" | "point" | "end", time: number, rank: number}} Mark
 */

/** @param {Map<string, Lane>} lanes @param {Step} step */
function laneFor(lanes, { node, thread, inferred = false }) {
  const names = { node: formatName(node), thread: isNamed(thread) ? formatName(thread) : "" };
  const key = inferred ? "" : JSON.stringify(names);
  const lane = lanes.get(key) ?? { ...names, inferred, rows: [], top: 0 };
  lanes.set(key, lane);
  return lane;
}

/** @param {Step} step */
function acquireOf(step) {
  return step.acquire ?? step.time ?? undefined;
}

/**
 * Each section of the order takes effect as early as it can, and an inferred step in the gap
 * between two if there is one. Ranks break ties in favour of that order, and are all there is in a
 * trace with no times.
 * @param {Bar[]} bars @returns {Mark[]}
 */
function marksOf(bars) {
  let clock = bars.find((bar) => bar.offset !== undefined)?.offset ?? 0;
  let lastEnd = clock;
  return bars.flatMap((bar, index) => {
    const { step, role, onPath } = bar.actor;
    const nextStart = bars
      .slice(index)
      .find((later) => later.actor.onPath && later.offset !== undefined)?.offset;
    const start = bar.offset ?? Math.max(clock, Math.min(lastEnd, nextStart ?? clock));
    let end = step.acquire === undefined ? start : Infinity;
    if (step.acquire !== undefined && step.release !== undefined)
      end = start + nanosBetween(step.acquire, step.release);
    if (onPath) [clock, lastEnd] = [Math.max(clock, start), end];
    const overlaps = role === "unplaced" || role === "needed";
    const firstRank = overlaps
      ? 3 * bars.findIndex(({ actor }) => actor.role === "culprit")
      : 3 * index;
    /** @type {Mark[]} */
    const marks = [
      { bar, edge: "start", time: start, rank: firstRank },
      { bar, edge: "point", time: onPath ? clock : start, rank: 3 * index + 1 },
      { bar, edge: "end", time: end, rank: 3 * index + 2 },
    ];
    return marks.filter(({ edge }) => onPath || edge !== "point");
  });
}

/**
 * Gives each mark the first place that leaves room for labels. Returns the last.
 * @param {Mark[]} marks
 */
function spread(marks) {
  let x = 0;
  let lastPoint = -POINT_GAP;
  for (const { bar, edge } of marks) {
    const { rows } = bar.lane;
    x += MARK_GAP;
    if (edge === "start") {
      bar.row = rows.includes(false) ? rows.indexOf(false) : rows.length;
      rows[bar.row] = true;
    } else if (edge === "point") {
      x = lastPoint = Math.max(x, bar.start + POINT_INSET, lastPoint + POINT_GAP);
    } else {
      const width = Math.max([...bar.label].length * CHARACTER_WIDTH, 2 * POINT_INSET);
      x = Math.max(x, bar.start + width, bar.point + POINT_INSET);
      rows[bar.row] = false;
    }
    bar[edge] = x;
  }
  return x;
}

/**
 * Moves each point towards the middle of its bar, keeping their order.
 * @param {Bar[]} bars
 */
function centrePoints(bars) {
  let next = Infinity;
  for (const bar of bars.filter(({ actor }) => actor.onPath).reverse()) {
    bar.point = Math.max(bar.point, Math.min((bar.start + bar.end) / 2, next - POINT_GAP));
    next = bar.point;
  }
}

/** @param {Lane} a @param {Lane} b */
function compareLanes(a, b) {
  const compare = new Intl.Collator("en", { numeric: true }).compare;
  return (
    Number(a.inferred) - Number(b.inferred) ||
    compare(a.node, b.node) ||
    compare(a.thread, b.thread)
  );
}

/** @param {Actor[]} cast @param {number} room the width to fill, which it may exceed */
export function layOut(cast, room) {
  /** @type {Map<string, Lane>} */
  const lanesByKey = new Map();
  const culprit = cast.find(({ role }) => role === "culprit");
  const origin = [culprit, ...cast]
    .map((actor) => actor && acquireOf(actor.step))
    .find((time) => time !== undefined);
  /** @type {Bar[]} */
  const bars = cast.map((actor) => {
    const acquire = acquireOf(actor.step);
    const isTimed = origin !== undefined && acquire !== undefined;
    return {
      actor,
      label: shorten(printStep(actor.step), LONGEST_LABEL),
      lane: laneFor(lanesByKey, actor.step),
      row: 0,
      start: 0,
      point: 0,
      end: 0,
      offset: isTimed ? nanosBetween(origin, acquire) : undefined,
    };
  });
  const needed = spread(marksOf(bars).sort((a, b) => a.time - b.time || a.rank - b.rank));
  const stretch = Math.min(Math.max((room - 2 * PLOT_MARGIN) / needed, 1), 4);
  for (const bar of bars)
    for (const edge of /** @type {const} */ (["start", "point", "end"]))
      bar[edge] = PLOT_MARGIN + (bar[edge] - MARK_GAP) * stretch;
  centrePoints(bars);
  const lanes = [...lanesByKey.values()].sort(compareLanes);
  let rowCount = 0;
  for (const lane of lanes) {
    lane.top = rowCount;
    rowCount += lane.rows.length;
  }
  return {
    bars,
    lanes,
    rowCount,
    width: Math.max(room, Math.round(needed * stretch) + 2 * PLOT_MARGIN),
  };
}
