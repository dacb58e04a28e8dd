// The small parts that several views use.
import { h } from "./dom.js";
import { formatAge, formatName, formatTime, isDate, isNamed, nanosBetween } from "./format.js";
import { linkTo, linkWith } from "./route.js";
import { printValue } from "./values.js";

/** @param {Child} title @param {Child} aside @param {...(Attributes | Child)} body */
export function card(title, aside, ...body) {
  return h("section.card", h("header", h("h2", title), h("div.aside", aside)), ...body);
}

/** @param {string} tone bad, warn, good, info or plain @param {Child} text */
export function badge(tone, text) {
  return h(`span.badge.${tone}`, text);
}

/**
 * Says why there is nothing, and what would bring something.
 * @param {string} title @param {...Child} advice
 */
export function emptyState(title, ...advice) {
  return h("div.empty", h("strong", title), h("p", advice));
}

/** @param {string} title @param {Child} summary */
export function heading(title, summary) {
  return h("div.heading", h("h1", title), h("p", summary));
}

/**
 * A column whose name ends in # holds numbers.
 * @param {string[]} columns @param {Child} rows
 */
export function table(columns, rows) {
  const names = columns.map((name) =>
    h(name.endsWith("#") ? "th.number" : "th", { scope: "col" }, name.replace(/#$/, "")),
  );
  return h("div.scroller", h("table", h("thead", h("tr", names)), h("tbody", rows)));
}

/**
 * Leaves out the rows that have no content.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  return h(
    "dl.facts",
    rows.map(([label, content]) => content && [h("dt", label), h("dd", content)]),
  );
}

/** @param {Bindings} values */
export function valueTable(values) {
  const rows = Object.entries(values).map(([name, value]) =>
    h("tr", h("th", { scope: "row" }, h("span", name)), h("td", h("code", printValue(value)))),
  );
  return h("table.values", h("tbody", rows));
}

/** @param {number} share from 0 to 1 */
export function percent(share) {
  return `${(100 * Math.min(Math.max(share, 0), 1) || 0).toFixed(2)}%`;
}

/** @param {string} tone @param {number} share @param {...Child} overlay */
export function meter(tone, share, ...overlay) {
  return h("div.meter", h(`div.fill.${tone}`, { style: `width: ${percent(share)}` }), overlay);
}

/**
 * How long ago, or the time itself if that cannot be said.
 * @param {Integer} time @param {Integer} [now]
 */
export function moment(time, now) {
  const age = now !== undefined && isDate(time) ? nanosBetween(time, now) : undefined;
  const words = age === undefined || age < -5e9 ? formatTime(time) : `${formatAge(age)} ago`;
  return h("span.moment", { title: formatTime(time) }, words);
}

/** @param {Name} node */
export function nodeLink(node) {
  if (!isNamed(node)) return h("span.faint", formatName(node));
  return h("a.name", { href: linkTo("findings", { node: String(node) }) }, formatName(node));
}

/** @param {Name} name @param {Attributes} attributes */
export function instanceLink(name, attributes = {}) {
  const href = linkTo("instances", isNamed(name) ? { instance: String(name) } : {});
  return h("a.name", { href, ...attributes }, formatName(name));
}

/**
 * @param {Route} route @param {string} parameter @param {Integer | null} next
 * @param {string[]} labels
 */
export function pager(route, parameter, next, [first, further] = ["First page", "Next page"]) {
  const isPaged = route.query.has(parameter);
  return (
    (isPaged || next !== null) &&
    h(
      "nav.pager",
      { "aria-label": "Pages" },
      isPaged && h("a.button", { href: linkWith({ [parameter]: null }) }, first),
      next !== null && h("a.button", { href: linkWith({ [parameter]: String(next) }) }, further),
    )
  );
}

/**
 * A field that shows a parameter of the address, and changes it. That goes back to the first page.
 * @param {Route} route @param {string} name @returns {Attributes}
 */
export function boundTo(route, name) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    const value = target.type === "checkbox" ? target.checked && "true" : target.value;
    location.hash = linkWith({ [name]: value || null, before: null, from: null });
  };
  return { name, onchange, "data-value": route.query.getAll(name).join(",") };
}

/** @param {Route} route @param {string} name @param {string} label */
export function textFilter(route, name, label, placeholder = "any") {
  return h(
    "label",
    label,
    h(
      "input",
      { type: "search", placeholder, spellcheck: "false", autocomplete: "off" },
      boundTo(route, name),
    ),
  );
}
