// Where in the app we are. It lives in the address, so a reload and the Back key both work.

export function route() {
  try {
    return location.hash.slice(1).split("/").map(decodeURIComponent);
  } catch {
    return [""];
  }
}

function address(parts) {
  return `#${parts.map(encodeURIComponent).join("/")}`;
}

export function go(...parts) {
  history.pushState({ stacked: true }, "", address(parts));
  window.dispatchEvent(new Event("popstate"));
}

export function replace(...parts) {
  history.replaceState(history.state, "", address(parts));
  window.dispatchEvent(new Event("popstate"));
}

/** Back to the screen that opened this one, or to `parts` if this one was opened directly. */
export function leave(...parts) {
  if (history.state?.stacked) history.back();
  else replace(...parts);
}
