// Making elements, and bringing those on the page up to date. A string only ever becomes a text
// node or an attribute's value, so nothing that a node reported can become markup.

const HANDLERS = ["onclick", "onchange", "onsubmit"];

/**
 * The policy forbids style attributes, but not the style object.
 * @param {Element} element @param {string} name @param {string} value
 */
function setAttribute(element, name, value) {
  if (name === "style") /** @type {HTMLElement} */ (element).style.cssText = value;
  else element.setAttribute(name, value);
}

/** @param {Element} element @param {Child} child */
function appendChild(element, child) {
  if (Array.isArray(child)) child.forEach((each) => appendChild(element, each));
  else if (child) element.append(child);
}

/**
 * A field shows its `data-value`, and keeps what is typed until that changes.
 * @param {Element} field
 */
function showValue(field) {
  const value = field.getAttribute("data-value");
  if (value === null) return;
  const input = /** @type {HTMLInputElement} */ (field);
  if (input.type === "checkbox") input.checked = value === "true";
  else input.value = value;
}

/** @param {Element} element @param {string[]} classes @param {(Attributes | Child)[]} parts */
function fillElement(element, classes, parts) {
  const used = classes.filter(Boolean);
  if (used.length) element.classList.add(...used);
  for (const part of parts) {
    if (!part || typeof part === "string" || part instanceof Node || Array.isArray(part)) {
      appendChild(element, part);
      continue;
    }
    for (const [name, value] of Object.entries(part)) {
      if (typeof value === "function") Reflect.set(element, name, value);
      else if (value !== undefined && value !== false)
        setAttribute(element, name, value === true ? "" : String(value));
    }
  }
  showValue(element);
  return element;
}

/** @param {string} selector "tag.class.class" @param {...(Attributes | Child)} parts */
export function h(selector, ...parts) {
  const [tag, ...classes] = selector.split(/[. ]/);
  return fillElement(document.createElement(tag), classes, parts);
}

/** @param {string} selector @param {...(Attributes | Child)} parts */
export function svg(selector, ...parts) {
  const [tag, ...classes] = selector.split(/[. ]/);
  return fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof Element ? node.getAttribute("data-key") : null;
}

/** @param {Element} shown @param {Element} wanted */
function patchElement(shown, wanted) {
  const valueChanged = shown.getAttribute("data-value") !== wanted.getAttribute("data-value");
  for (const name of shown.getAttributeNames())
    if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of wanted.attributes)
    if (shown.getAttribute(name) !== value) setAttribute(shown, name, value);
  for (const name of HANDLERS) Reflect.set(shown, name, Reflect.get(wanted, name));
  patchChildren(shown, [...wanted.childNodes]);
  if (valueChanged) showValue(shown);
}

/**
 * Changes only what differs, so that focus, selection and scrolling survive an update. A child
 * with a `data-key` keeps its identity when others come or go before it.
 * @param {Element} parent @param {Node[]} wanted
 */
export function patchChildren(parent, wanted) {
  const wantedKeys = new Set(wanted.map(keyOf));
  /** @type {Map<string | null, Node>} */
  const keyed = new Map();
  for (const child of [...parent.childNodes]) {
    const key = keyOf(child);
    if (key !== null && wantedKeys.has(key)) keyed.set(key, child);
    else if (key !== null) child.remove();
  }
  /** @type {Node | null} */
  let next = parent.firstChild;
  for (const node of wanted) {
    const key = keyOf(node);
    const alike = next && keyOf(next) === null && next.nodeName === node.nodeName;
    /** @type {Node} */
    const shown = (key === null ? alike && next : keyed.get(key)) || node;
    keyed.delete(key);
    if (shown === next) next = shown.nextSibling;
    else parent.insertBefore(shown, next);
    if (shown === node) continue;
    if (shown instanceof Element) patchElement(shown, /** @type {Element} */ (node));
    else if (shown.nodeValue !== node.nodeValue) shown.nodeValue = node.nodeValue;
  }
  while (next) {
    const extra = next;
    next = extra.nextSibling;
    parent.removeChild(extra);
  }
}
