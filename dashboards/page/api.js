// Asking the daemon, and remembering what it last said.

const PATIENCE_MS = 10000;
const MOST_REMEMBERED = 64;
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d{16,}/g;

/** @type {Map<string, unknown>} */
const remembered = new Map();

/** The daemon gave no answer that can be used. The status is 0 if it gave none at all. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * As JSON.parse, but times and values keep all of their 64 bits.
 * @param {string} text
 */
export function parseExactly(text) {
  const tagged = text.replace(STRING_OR_LONG_INTEGER, (token) =>
    token[0] === '"' ? token : `{"#bigint":"${token}"}`,
  );
  return JSON.parse(tagged, (_, value) =>
    typeof value?.["#bigint"] === "string" ? BigInt(value["#bigint"]) : value,
  );
}

/**
 * It lasts as long as the tab.
 * @param {string} token
 */
export function useToken(token) {
  sessionStorage.setItem("token", token);
}

export function hasToken() {
  return sessionStorage.getItem("token") !== null;
}

/** @returns {Record<string, string>} */
function credentials() {
  return hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem("token")}` } : {};
}

/**
 * Relative, so that a proxy may serve the page under any path.
 * @param {string} path @param {Query} [query]
 */
function addressOf(path, query) {
  const search = String(new URLSearchParams(query));
  return `api/${path}${search && "?"}${search}`;
}

/** @param {number} status @param {string} text */
function refusalOf(status, text) {
  try {
    return new Refusal(status, String(JSON.parse(text).error));
  } catch {
    return new Refusal(status, `the answer was HTTP ${status}`);
  }
}

/** @param {string} address */
async function request(address) {
  const impatience = new AbortController();
  const timer = setTimeout(() => impatience.abort(), PATIENCE_MS);
  try {
    const response = await fetch(address, { headers: credentials(), signal: impatience.signal });
    return { status: response.status, text: await response.text() };
  } catch {
    throw new Refusal(0, "it does not answer");
  } finally {
    clearTimeout(timer);
  }
}

/** @param {string} path @param {Query} [query] @returns {Promise<any>} */
export async function getFresh(path, query) {
  const address = addressOf(path, query);
  const { status, text } = await request(address);
  if (status !== 200) throw refusalOf(status, text);
  const answer = parseExactly(text);
  remembered.delete(address);
  remembered.set(address, answer);
  if (remembered.size > MOST_REMEMBERED) remembered.delete([...remembered.keys()][0]);
  return answer;
}

/** @param {string} path @param {Query} [query] @returns {Promise<any>} */
export async function getRemembered(path, query) {
  const answer = remembered.get(addressOf(path, query));
  if (answer === undefined) throw new Refusal(0, "this has not been loaded");
  return answer;
}
