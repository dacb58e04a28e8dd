// Guards, and the nodes that own them.
import { h } from "./dom.js";
import { formatName, isNamed } from "./format.js";
import { parametersOf } from "./route.js";
import { printValue } from "./values.js";
import {
  badge,
  emptyState,
  heading,
  instanceLink,
  moment,
  nodeLink,
  pager,
  table,
  textFilter,
} from "./widgets.js";

/** @type {Record<string, string>} */
const GUARD_TONES = { owned: "info", free: "good", unknown: "warn" };

/** @param {Guard} guard */
function guardKey({ instance, name }) {
  return `${formatName(instance)} ${printValue(name)}`;
}

/** @param {Guard} guard @param {Integer} now @param {boolean} withInstance */
function guardRow(guard, now, withInstance) {
  const { name, instance, status, node } = guard;
  const owner =
    status === "owned"
      ? nodeLink(node)
      : node !== undefined && h("span.faint", "last ", nodeLink(node));
  return h(
    "tr",
    { "data-key": guardKey(guard) },
    withInstance && h("td", instanceLink(instance)),
    h("td", h("code", printValue(name))),
    h("td", badge(GUARD_TONES[status] ?? "plain", status)),
    h("td", owner),
    [guard.since, guard.last_used].map((time) =>
      h("td.number", time !== undefined && moment(time, now)),
    ),
  );
}

/** @param {Scene} scene */
export async function guardsView({ route, status, get }) {
  /** @type {{guards: Guard[], next: Integer | null}} */
  const { guards, next } = await get("guards", parametersOf(route, ["instance", "from"]));
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sorted = [...guards].sort((a, b) => compare(guardKey(a), guardKey(b)));
  const withInstance = guards.some(({ instance }) => isNamed(instance));
  const columns = ["Instance", "Guard", "Status", "Owner", "Since#", "Last used#"].slice(
    withInstance ? 0 : 1,
  );
  const isWhole = next === null && !route.query.has("from") && !route.query.has("instance");
  return [
    heading("Guards", "Permissions for actions. Each has at most one owner."),
    (status.instances > 1 || route.query.has("instance")) &&
      h(
        "div.filters",
        { role: "search", "data-key": "filters" },
        textFilter(route, "instance", "Instance"),
      ),
    h(
      "div.card",
      guards.length
        ? table(
            columns,
            sorted.map((guard) => guardRow(guard, status.now, withInstance)),
          )
        : emptyState(
            isWhole ? "No guard has been used" : "No guard here",
            "A guard appears once a node takes it or opens it.",
          ),
    ),
    pager(route, "from", next),
  ];
}
