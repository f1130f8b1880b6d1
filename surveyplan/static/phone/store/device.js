// Whose phone this is, and the small things that it remembers.

import { newUuid } from "../ids.js";
import { read, STORES, write } from "./database.js";

/** Everything that the screens draw from, except the roster. */
export function snapshot() {
  return read(["state", "drafts", "reports"], async ({ state, drafts, reports }) => {
    const [keys, values] = await Promise.all([state.getAllKeys(), state.getAll()]);
    return {
      assignments: [],
      ...Object.fromEntries(keys.map((key, at) => [key, values[at]])),
      drafts: await drafts.getAll(),
      reports: await reports.getAll(),
    };
  });
}

export function recall(key) {
  return read(["state"], ({ state }) => state.get(key));
}

export function remember(key, value) {
  return write(["state"], ({ state }) => state.put(value, key));
}

/** Whether a draft or report was made by the enumerator whom the phone is now enrolled for. */
export function belongsTo(device, work) {
  return work.study === device.study.id && work.enumerator === device.enumerator.id;
}

/** Saved before it is first sent, so that a retry after a lost answer sends the same one. */
export function enrolmentKey() {
  return write(["state"], async ({ state }) => {
    const key = (await state.get("enrolmentKey")) ?? newUuid();
    state.put(key, "enrolmentKey");
    return key;
  });
}

/** Take a new token. Drafts and reports stay, each marked with the enumerator who made it. */
export function saveEnrolment(device) {
  return write(["state", "roster", "photos"], async ({ state, roster, photos }) => {
    const before = await state.get("device");
    if (
      before &&
      !belongsTo(device, { study: before.study.id, enumerator: before.enumerator.id })
    ) {
      for (const key of ["assignments", "roster", "syncedAt"]) state.delete(key);
      roster.clear();
      photos.clear();
    }
    state.put(device, "device");
  });
}

/** A write for a sync that began as `device`. It is dropped if the phone has changed hands. */
export function writeAs(device, names, work, options) {
  const guarded = async (stores) => {
    if ((await stores.state.get("device"))?.token === device.token) return work(stores);
  };
  return write(["state", ...names], guarded, options);
}

/** Empty the phone, unless it holds work that the server does not have. */
export function forgetStudy() {
  return write(STORES, async (stores) => {
    const unsent = (await stores.reports.getAll()).some(isWaiting);
    if (unsent || (await stores.drafts.count())) return;
    for (const store of Object.values(stores)) store.clear();
  });
}

/** Whether the server has yet to store this report. */
export function isWaiting(record) {
  return record.state === "unsent" || record.state === "rejected";
}
