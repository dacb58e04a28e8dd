// The page as the daemon serves it: asks again every second, and says so when it cannot.
import { Refusal, getFresh, getRemembered, hasToken, useToken } from "./api.js";
import { h } from "./dom.js";
import { findingView } from "./finding.js";
import { findingsView } from "./findings.js";
import { formatRoughly, formatTime } from "./format.js";
import { guardsView } from "./guards.js";
import { instancesView } from "./instances.js";
import { obligationsView } from "./obligations.js";
import { overviewView } from "./overview.js";
import { currentRoute, linkTo } from "./route.js";
import { showPage } from "./shell.js";
import { verdictOf } from "./summary.js";
import { badge, emptyState } from "./widgets.js";

const PERIOD_MS = 1000;
/** A hidden tab shows only its title and icon. */
const HIDDEN_PERIOD_MS = 10000;

/** @type {{label: string, path: string, show: (scene: Scene) => Promise<Child>}[]} */
const VIEWS = [
  { label: "Overview", path: "", show: overviewView },
  {
    label: "Findings",
    path: "findings",
    show: (scene) => (scene.route.id ? findingView : findingsView)(scene),
  },
  { label: "Obligations", path: "obligations", show: obligationsView },
  { label: "Guards", path: "guards", show: guardsView },
  { label: "Instances", path: "instances", show: instancesView },
];

/** Counts refreshes, so that a slow one cannot overwrite a later one. */
let latestRefresh = 0;
let refreshTimer = 0;
/**
 * Why the last refresh failed.
 * @type {Error | undefined}
 */
let outage;

/** @param {string} title @param {string} words @param {string} back */
function deadEnd(title, words, back) {
  return h(
    "div.card",
    emptyState(title, words),
    h("nav.pager", h("a.button", { href: linkTo(back) }, "Go back")),
  );
}

/** @param {Scene} scene */
async function viewOf(scene) {
  const view = VIEWS.find(({ path }) => path === scene.route.view);
  if (!view) return deadEnd("There is no such view", "Check the address.", "");
  try {
    return await view.show(scene);
  } catch (error) {
    if (error instanceof Refusal && ![400, 404, 500, 501].includes(error.status)) throw error;
    return deadEnd(
      "This cannot be shown",
      /** @type {Error} */ (error).message,
      view.path === "findings" ? view.path : "",
    );
  }
}

/** @param {Route} route @param {Status} [status] */
function tabsFor(route, status) {
  const { violations = 0, warnings = 0 } = status?.open ?? {};
  const count =
    violations + warnings > 0 &&
    badge(violations ? "bad" : "warn", formatRoughly(violations + warnings));
  return VIEWS.map(({ label, path }) => ({
    label,
    href: linkTo(path),
    current: path === route.view,
    count: path === "findings" && count,
  }));
}

/** @param {Status} [status] */
function noticeFor(status) {
  if (outage) {
    return h(
      "p.notice.bad",
      h("strong", "Disconnected from the daemon: "),
      `${outage.message}.`,
      status && ` This is what it last said, at ${formatTime(status.now)}.`,
      " Trying again.",
    );
  }
  return (
    status?.trouble &&
    h(
      "p.notice.warn",
      h("strong", "The daemon is in trouble: "),
      `${status.trouble}. The latest findings may be missing.`,
    )
  );
}

/** @param {Route} route @param {Status | undefined} status @param {Child} content */
function showView(route, status, content) {
  const verdict =
    status && !outage
      ? verdictOf(status)
      : { tone: "plain", word: outage ? "Disconnected" : "Connecting" };
  showPage({
    model: status?.model,
    tabs: tabsFor(route, status),
    verdict,
    notice: noticeFor(status),
    place: `${route.view}/${route.id}`,
    content,
    stale: outage !== undefined,
  });
}

function askForToken() {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    useToken(
      String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("token")).trim(),
    );
    refresh();
  };
  const form = h(
    "form.card.sign-in",
    { onsubmit },
    h("h1", "This daemon needs its token"),
    h(
      "p.faint",
      "It is the line in the file that ",
      h("code", "--token-file"),
      " names. This tab keeps it until it closes.",
    ),
    h(
      "label",
      "Token",
      h("input", {
        type: "password",
        name: "token",
        pattern: "[ -~]+",
        title: "Printable ASCII",
        required: true,
        autofocus: true,
      }),
    ),
    h("button.primary", "Open the dashboard"),
    h("p.bad", { role: "alert" }, hasToken() && "The daemon did not accept that token."),
  );
  showPage({ tabs: [], verdict: { tone: "plain", word: "Locked" }, place: "token", content: form });
}

/**
 * Shows the view at once if all that it needs was loaded before.
 * @param {number} turn
 */
async function showRemembered(turn) {
  const route = currentRoute();
  /** @type {Status | undefined} */
  const status = await getRemembered("status").catch(() => undefined);
  const content =
    status &&
    (await viewOf({ route, status, live: !outage, get: getRemembered }).catch(() => undefined));
  if (turn !== latestRefresh) return;
  if (content) showView(route, status, content);
  else if (outage)
    showView(
      route,
      status,
      h("div.card", emptyState("Nothing to show", "This view has not been loaded.")),
    );
  else if (!document.querySelector("main")) showView(route, status, null);
}

/** @param {number} turn */
async function showFresh(turn) {
  const route = currentRoute();
  /** @type {Status} */
  const status = await getFresh("status");
  const content = await viewOf({ route, status, live: true, get: getFresh });
  if (turn !== latestRefresh) return;
  outage = undefined;
  showView(route, status, content);
}

/** @param {boolean} [hasMoved] the address or the window has changed */
export async function refresh(hasMoved = false) {
  const turn = ++latestRefresh;
  clearTimeout(refreshTimer);
  if (hasMoved) await showRemembered(turn);
  try {
    await showFresh(turn);
  } catch (error) {
    if (turn !== latestRefresh) return;
    if (error instanceof Refusal && error.status === 401) {
      askForToken();
      return;
    }
    outage = /** @type {Error} */ (error);
    await showRemembered(turn);
  }
  if (turn === latestRefresh) refreshLater();
}

function refreshLater() {
  refreshTimer = setTimeout(refresh, document.hidden ? HIDDEN_PERIOD_MS : PERIOD_MS);
}
