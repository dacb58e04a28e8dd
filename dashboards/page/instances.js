// The instances, and the present state of one.
import { Refusal } from "./api.js";
import { h } from "./dom.js";
import { counted, formatCount, formatName, isNamed } from "./format.js";
import { linkTo, linkWith, parametersOf } from "./route.js";
import {
  badge,
  card,
  emptyState,
  heading,
  instanceLink,
  pager,
  table,
  textFilter,
  valueTable,
} from "./widgets.js";

/** @type {Record<string, string>} */
const DOUBTS = {
  lost: "events were lost",
  budget: "the search gave up some orders",
  undecided: "the model could not say where a step leads",
  silent: "a section was taken as reported while a node was silent",
  violation: "a section was taken as reported after a violation",
};

/** @param {InstanceState} instance */
function stateCard({ name, state, candidates, doubts, unchecked }) {
  const remarks = [
    candidates > 1 &&
      `This is the likeliest of ${formatCount(candidates)} ways that things could stand.`,
    unchecked > 0 && `It leaves out ${counted(unchecked, "section")} not yet placed.`,
    doubts.length > 0 &&
      `It may be wrong: ${doubts.map((doubt) => DOUBTS[doubt] ?? doubt).join("; ")}.`,
  ];
  const links =
    isNamed(name) &&
    ["Findings", "Guards"].map((view) =>
      h("a", { href: linkTo(view.toLowerCase(), { instance: String(name) }) }, view),
    );
  return card(
    ["State of ", h("code", formatName(name)), " ", doubts.length > 0 && badge("warn", "in doubt")],
    links,
    { id: "state" },
    remarks.some(Boolean) && h("p.padded.faint", remarks.filter(Boolean).join(" ")),
    state
      ? valueTable(state)
      : emptyState("No state is known yet", "It will be once a section has been placed."),
  );
}

/** @param {Getter} get @param {Name} name */
async function loadState(get, name) {
  try {
    return stateCard(await get("state", isNamed(name) ? { instance: String(name) } : {}));
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 404) throw error;
    return h("div.card", emptyState("No such instance", error.message));
  }
}

/** @param {Instance} instance @param {Name} shown */
function instanceRow({ name, resting, unchecked }, shown) {
  const href = linkWith({ instance: isNamed(name) ? String(name) : null });
  const isShown = formatName(name) === formatName(shown);
  return h(
    isShown ? "tr.current" : "tr",
    h(
      "td",
      instanceLink(name, { href, "data-row": true, "aria-current": isShown && "true" }),
      " ",
      resting && badge("plain", "resting"),
    ),
    h("td.number", formatCount(unchecked)),
  );
}

/** @param {Scene} scene */
export async function instancesView({ route, status, get }) {
  /** @type {{instances: Instance[], next: number | null}} */
  const { instances, next } = await get("instances", `${parametersOf(route, ["from"])}&limit=20`);
  const title = heading(
    "Instances",
    "Independent copies of the model, and the state that each has reached.",
  );
  if (!status.instances)
    return [
      title,
      h("div.card", emptyState("No instance yet", "The first event that is checked makes one.")),
    ];
  const shown =
    route.query.get("instance") ??
    (instances.find(({ name }) => !isNamed(name)) ?? instances[0])?.name;
  const state = await loadState(get, shown);
  if (status.instances === 1) return [title, state];
  return [
    title,
    h(
      "div.filters",
      { role: "search", "data-key": "filters" },
      textFilter(route, "instance", "Go to instance", "name"),
    ),
    h(
      "div.columns.sidebar",
      card(
        counted(status.instances, "instance"),
        null,
        table(
          ["Name", "Not yet placed#"],
          instances.map((instance) => instanceRow(instance, shown)),
        ),
        pager(route, "from", next),
      ),
      state,
    ),
  ];
}
