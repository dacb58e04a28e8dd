// All that is shown is named by the address after the #, so that any view can be linked to.

/** @returns {Route} */
export function currentRoute() {
  const [path, ...search] = location.hash.replace(/^#\/?/, "").split("?");
  const [view, id = ""] = path.split("/");
  return { view, id, query: new URLSearchParams(search.join("?")) };
}

/** @param {string} path @param {URLSearchParams | Record<string, string>} [query] */
export function linkTo(path, query) {
  const search = String(new URLSearchParams(query));
  return `#/${path}${search && "?"}${search}`;
}

/**
 * The present address with other parameters; null removes one.
 * @param {Record<string, string | null>} changes
 */
export function linkWith(changes) {
  const { view, id, query } = currentRoute();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) query.delete(name);
    else query.set(name, value);
  }
  return linkTo(id ? `${view}/${id}` : view, query);
}

/**
 * Those of the route's parameters that the API is to get.
 * @param {Route} route @param {string[]} names
 */
export function parametersOf(route, names) {
  return new URLSearchParams([...route.query].filter(([name]) => names.includes(name)));
}
