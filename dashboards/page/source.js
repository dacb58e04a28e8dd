// The specification's text, with the part that a reason names marked in it.
import { h } from "./dom.js";
import { formatPlace } from "./format.js";
import { contrast } from "./values.js";
import { card, table, valueTable } from "./widgets.js";

const TLA_TOKENS = {
  comment: /\\\*.*|\(\*[^]*?(?:\*\)|$)|-{4,}|={4,}/,
  literal: /"(?:[^"\\\n]|\\.)*"|\b(?:\d+|TRUE|FALSE)\b/,
  keyword: new RegExp(
    "\\b(?:ASSUME|CASE|CHOOSE|CONSTANTS?|DOMAIN|ELSE|ENABLED|EXCEPT|EXTENDS|IF|IN|INSTANCE|LET|" +
      "LOCAL|MODULE|OTHER|RECURSIVE|SUBSET|THEN|THEOREM|UNCHANGED|UNION|VARIABLES?|WITH)\\b|\\b[SW]F_",
  ),
  operator: /\/\\|\\\/|\\[A-Za-z]+|~>|=>|\[\]|<>(?!>)|==/,
  defined: /\b[A-Za-z]\w*(?=(?:\([\w, ]*\))? *==)/,
};
const TLA_TOKEN = new RegExp(
  Object.values(TLA_TOKENS)
    .map(({ source }) => `(${source})`)
    .join("|"),
  "g",
);

/**
 * The class of each UTF-16 unit.
 * @param {string} text
 */
function classify(text) {
  const classes = Array(text.length).fill("");
  for (const match of text.matchAll(TLA_TOKEN)) {
    const start = match.index ?? 0;
    const name = Object.keys(TLA_TOKENS)[match.slice(1).findIndex(Boolean)];
    classes.fill(name, start, start + match[0].length);
  }
  return classes;
}

/** @param {string} text @param {string[]} classes @param {number} start @param {number} end */
function colour(text, classes, start, end) {
  const runs = [];
  for (let from = start, at = start + 1; from < end; at++) {
    if (at < end && classes[at] === classes[from]) continue;
    const run = text.slice(from, at);
    runs.push(classes[from] ? h(`span.${classes[from]}`, run) : run);
    from = at;
  }
  return runs;
}

/** @param {string} text */
export function formula(text) {
  return h("code.formula", colour(text, classify(text), 0, text.length));
}

/**
 * A column counts characters from 1.
 * @param {string} line @param {number} column
 */
function offsetOf(line, column) {
  return [...line].slice(0, column - 1).join("").length;
}

/**
 * The offsets between which the line is marked.
 * @param {Reason} reason @param {string} line @param {number} number
 */
function markedPart(
  { line: first = 0, column = 1, end_line: last = 0, end_column: stop = 1 },
  line,
  number,
) {
  if (number < first || number > last) return [0, 0];
  return [
    number === first ? offsetOf(line, column) : Math.max(line.search(/\S/), 0),
    number === last ? offsetOf(line, stop) : line.length,
  ];
}

/** @param {Reason} reason @param {string} verdict what to say beside the mark */
function listing(reason, verdict) {
  if (!reason.excerpt) return h("p.padded", h("mark", formula(reason.expression)));
  const { text, line: firstNumber } = reason.excerpt;
  const classes = classify(text);
  let next = 0;
  const rows = text.split("\n").map((line, index) => {
    const number = firstNumber + index;
    const start = next;
    const [from, to] = markedPart(reason, line, number).map((offset) => start + offset);
    next += line.length + 1;
    return h(
      from < to ? "div.line.marked" : "div.line",
      h("span.gutter", { "aria-hidden": "true" }, String(number)),
      h(
        "code",
        colour(text, classes, start, from),
        from < to && h("mark", colour(text, classes, from, to)),
        colour(text, classes, to, start + line.length),
      ),
      number === reason.end_line && h("span.verdict", verdict),
    );
  });
  return h(
    "div.listing",
    { tabindex: 0, role: "group", "aria-label": "Specification" },
    h("div", rows),
  );
}

/** @param {NonNullable<Reason["differences"]>} differences */
function differenceTable(differences) {
  return table(
    ["Value", "The model has", "The node reported"],
    differences.map(({ path, expected, reported }) =>
      h(
        "tr",
        h("td", h("code", path)),
        contrast(expected, reported, ["ins", "del.reported"]).map((side) => h("td", side)),
      ),
    ),
  );
}

/** @param {Reason} reason @param {string} title */
export function reasonCard(reason, title) {
  const { differences, values = {} } = reason;
  return card(
    title,
    h("code", { title: formatPlace(reason) }, formatPlace(reason).replace(/.*\//, "")),
    { "data-key": title },
    listing(reason, differences?.length ? "differs" : "false"),
    differences?.length
      ? differenceTable(differences)
      : Object.keys(values).length > 0 && [h("h3", "Where"), valueTable(values)],
  );
}
