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

/** @param {string} path @param {URLSearchParams} [query] @returns {Promise<any>} */
export async function fetchJson(path, query) {
  try {
    const response = await fetch(`api/${path}?${query ?? ""}`);
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { error: await response.text() };
  } catch {
    return { error: "tubeflow does not answer. The page goes on when it is back." };
  }
}

/** @type {(path: string, query?: URLSearchParams) => Promise<Answer>} */
export const fetchRows = fetchJson;

/** Runs `work` one call at a time. Calls that come meanwhile make one more.
 * @param {() => Promise<void>} work
 */
export function oneAtATime(work) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}
