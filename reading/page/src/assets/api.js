// Talks to tubeflow, and keeps the filters in the address.

/** @returns {URLSearchParams} */
export const filters = () => new URLSearchParams(location.search);

/** @param {string} name @param {string} value */
export function setFilter(name, value) {
  const all = filters();
  if (value) all.set(name, value);
  else all.delete(name);
  history.replaceState(null, "", `?${all}`);
}

/** @param {URLSearchParams} query @param {Record<string, string>} more */
export const amended = (query, more) => new URLSearchParams({ ...Object.fromEntries(query), ...more });

/** @param {string} path @param {URLSearchParams} [query] @param {AbortSignal} [signal] @returns {Promise<any>} */
export async function fetchJson(path, query, signal) {
  try {
    const response = await fetch(`api/${path}?${query ?? ""}`, { signal });
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "tubeflow does not answer. The page goes on when it is back." };
  }
}

/** @type {(path: string, query?: URLSearchParams, signal?: AbortSignal) => Promise<Answer>} */
export const fetchRows = fetchJson;

/** Runs `work` one call at a time. Calls that come meanwhile make one more, and end with that.
 * @param {() => Promise<void>} work
 */
export function oneAtATime(work) {
  /** @type {Promise<void> | undefined} */
  let running;
  let isWanted = false;
  const run = async () => {
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    isWanted = true;
    return (running ??= run());
  };
}
