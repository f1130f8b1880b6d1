// What the folders beside this one add to the app. The page loads each FOLDER/extension.js, which
// calls `extend`, before main.js.

export const extensions = [];

/**
 * Only `name` is required. It is the route, and the key of the folder's data in `phone.local`.
 * - `screen(phone, ...rest)`: what to draw at `#name/...`.
 * - `today(phone)`: null, or `{ count, shows, build }` for a section of Today.
 * - `download(device)`: a step of each sync, except in practice.
 * - `holdsWork(local)`: whether its data has unfinished work, which must not be erased.
 * - `mentioned(local)`, `erase(local, ids)`: whom its data is about, and their withdrawal.
 * - `outbox`: `{ kind, path, key, describe(record) }` for the items that it queues.
 */
export function extend(extension) {
  extensions.push(extension);
}

export function extensionNamed(name) {
  return extensions.find((extension) => extension.name === name);
}

/** How an outbox item of this kind is sent and described. An interview has no kind. */
export function outboxFor(kind) {
  const own = kind && extensions.find(({ outbox }) => outbox?.kind === kind)?.outbox;
  return { path: "reports/", key: "reports", describe: () => "", ...own };
}
