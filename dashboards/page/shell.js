// What surrounds every view: the bar at the top, the theme, and the keys.
import { h, patchChildren, svg } from "./dom.js";

const GHOST_OUTLINE = "M4 21V11a8 8 0 0 1 16 0v10l-2.7-2.2L14.7 21 12 18.8 9.3 21l-2.6-2.2z";
const GHOST_KEYHOLE = "M12 7.6a2.3 2.3 0 0 0-1.1 4.3l-.6 3.3h3.4l-.6-3.3A2.3 2.3 0 0 0 12 7.6z";
const ICON_COLOURS = { good: "#1a9d6c", bad: "#e0364a", warn: "#d98a0b", plain: "#8891a1" };

/** @typedef {{label: string, href: string, current: boolean, count?: Child}} Tab */

/**
 * Storage may be forbidden, as it is to a sandboxed CI artefact.
 * @param {(storage: Storage) => void} use
 */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // The choice then lasts only as long as the page.
  }
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (dataset.theme || system) === "dark" ? "light" : "dark";
  dataset.theme = theme === system ? "" : theme;
  withStorage((storage) => storage.setItem("ghostlock-theme", dataset.theme ?? ""));
}

/** @param {string} selector */
function elements(selector) {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
}

/** @param {number} by */
function moveAmongRows(by) {
  const rows = elements("main [data-row]");
  const at = rows.findIndex((row) => row === document.activeElement);
  rows[Math.max(at + by, 0)]?.focus();
}

/**
 * False if the key means nothing here.
 * @param {string} key
 */
function pressKey(key) {
  const control = { ArrowLeft: "#previous-step", ArrowRight: "#next-step", t: "#theme" }[key];
  const target = control ? elements(control)[0] : elements(".tabs a")[Number(key) - 1];
  if (target) target.click();
  else if (key === "j" || key === "k") moveAmongRows(key === "j" ? 1 : -1);
  else if (key === "/") elements("input[type=search]")[0]?.focus();
  else return false;
  return true;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (target.matches("input:not([type=checkbox]), select")) {
    if (event.key === "Escape") target.blur();
  } else if (
    !(target.matches(".listing") && event.key.startsWith("Arrow")) &&
    pressKey(event.key)
  ) {
    event.preventDefault();
  }
}

export function startShell() {
  withStorage((storage) => {
    document.documentElement.dataset.theme = storage.getItem("ghostlock-theme") ?? "";
  });
  document.addEventListener("keydown", onKey);
}

/**
 * The tab's icon has the verdict's colour.
 * @param {string} tone
 */
function showIcon(tone) {
  const colour = ICON_COLOURS[/** @type {keyof typeof ICON_COLOURS} */ (tone)];
  const image =
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">` +
    `<path fill="${colour}" fill-rule="evenodd" d="${GHOST_OUTLINE}${GHOST_KEYHOLE}"/></svg>`;
  const href = `data:image/svg+xml,${encodeURIComponent(image)}`;
  const [link] = elements("link[rel=icon]");
  if (link.getAttribute("href") !== href) link.setAttribute("href", href);
}

/**
 * @param {string | undefined} model @param {Tab[]} tabs
 * @param {{tone: string, word: string}} verdict
 */
function topBar(model, tabs, verdict) {
  return h(
    "header.top",
    h(
      "div",
      h(
        "span.brand",
        svg(
          "svg",
          { viewBox: "0 0 24 24", "aria-hidden": "true" },
          svg("path", { d: GHOST_OUTLINE + GHOST_KEYHOLE }),
        ),
        "ghostlock",
        model && h("span.model", model),
      ),
      h(
        "nav.tabs",
        { "aria-label": "Views" },
        tabs.map(({ label, href, current, count }) =>
          h("a", { href, "aria-current": current && "page" }, label, count),
        ),
      ),
      h(`span.standing.${verdict.tone}`, { role: "status" }, verdict.word),
      h(
        "button",
        { id: "theme", onclick: switchTheme, "aria-label": "Switch between light and dark" },
        svg(
          "svg",
          { viewBox: "0 0 16 16", "aria-hidden": "true" },
          svg("path", { d: "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zm0 1.4v11.2a5.6 5.6 0 0 1 0-11.2z" }),
        ),
      ),
    ),
  );
}

/** @param {number} tabCount */
function keyHints(tabCount) {
  const hints = [
    [`1–${tabCount}`, "views"],
    ["j k", "rows"],
    ["← →", "steps"],
    ["/", "filter"],
    ["t", "theme"],
  ];
  return (
    tabCount > 0 &&
    h(
      "footer",
      hints.map(([keys, meaning]) =>
        h(
          "span",
          keys.split(" ").map((key) => h("kbd", key)),
          meaning,
        ),
      ),
    )
  );
}

/**
 * Scrolls sideways only, and no further than it must.
 * @param {Element} element @param {Element} scroller
 */
function bringIntoSight(element, scroller) {
  const [inner, outer] = [element.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const margin = 24;
  scroller.scrollLeft += Math.min(
    inner.left - outer.left - margin,
    Math.max(inner.right - outer.right + margin, 0),
  );
}

/**
 * Keeps the selected step in sight, and the focus on it if that was in the picture.
 * @param {Element | undefined} before
 */
function followSelection(before) {
  const [selected] = elements(".actor[aria-current]");
  const plot = selected?.closest(".plot");
  if (!plot || selected === before) return;
  bringIntoSight(selected, plot);
  if (plot.contains(document.activeElement)) selected.focus({ preventScroll: true });
}

/**
 * @param {{model?: string, tabs: Tab[], verdict: {tone: string, word: string}, notice?: Child,
 *     place: string, content: Child, stale?: boolean}} page `place` tells one view from another
 */
export function showPage({ model, tabs, verdict, notice, place, content, stale }) {
  const [app] = elements("#app");
  const [selected] = elements(".actor[aria-current]");
  const hasMoved = elements("main")[0]?.dataset.key !== place;
  const parts = [
    topBar(model, tabs, verdict),
    h("div.notices", { role: "alert" }, notice),
    h(stale ? "main.stale" : "main", { "data-key": place }, content),
    keyHints(tabs.length),
  ];
  patchChildren(app, [...h("div", parts).childNodes]);
  document.title = [verdict.word, model, "ghostlock"].filter(Boolean).join(" · ");
  showIcon(verdict.tone);
  followSelection(selected);
  if (!hasMoved) return;
  scrollTo(0, 0);
  for (const scroller of elements(".listing")) {
    const mark = scroller.querySelector("mark");
    if (mark) bringIntoSight(mark, scroller);
  }
}
