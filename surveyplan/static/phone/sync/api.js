// Calls to the public REST API.

import { spoken } from "../words.js";

const ROOT = "/api/v1/";
// Long enough for a page of the roster over 2G; without it, a dead link would hang for ever.
const TIMEOUT = 90_000;

/** `status` is 0 where no answer of ours came: no signal, a timeout, or a hotspot's login page. */
export class CallFailed extends Error {
  constructor(status, detail = "") {
    super(detail);
    this.status = status;
  }
}

export async function call(path, { token, body } = {}) {
  const stopper = new AbortController();
  const timer = setTimeout(() => stopper.abort(), TIMEOUT);
  const headers = { Accept: "application/json", "Accept-Language": spoken() };
  if (token) headers.Authorization = `Bearer ${token}`;
  if (body) headers["Content-Type"] = "application/json";
  let response, answer;
  try {
    response = await fetch(ROOT + path, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers,
      cache: "no-store",
      credentials: "omit",
      signal: stopper.signal,
    });
    answer = await response.json();
  } catch {
    // A proxy's 401 must not pass for a revoked token, nor its 400 for a rejected report.
    const ours = response?.status >= 500 || response?.status === 413;
    throw new CallFailed(ours ? response.status : 0);
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new CallFailed(response.status, answer?.detail);
  return answer;
}

/** Every page of a list, as its last page with all the `results`. */
export async function allPages(path, { token }) {
  const results = [];
  for (let query = ""; ;) {
    const page = await call(path + query, { token });
    results.push(...page.results);
    if (!page.next) return { ...page, results };
    // Behind a proxy the link may name another host or scheme, which must not get the token.
    query = new URL(page.next, location.href).search;
  }
}

export function inBatches(items, size) {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, at) => items.slice(at * size, (at + 1) * size));
}
