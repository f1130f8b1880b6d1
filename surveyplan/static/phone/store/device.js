// Whose phone this is, and the small things that it remembers.

import { extensionNamed, extensions } from "../extensions.js";
import { newUuid } from "../ids.js";
import { read, STORES, write } from "./database.js";

const DOWNLOADED = ["assignments", "allowances", "heldElsewhere", "leads", "roster", "syncedAt"];

/** Everything that the screens draw from, except the roster. */
export function snapshot() {
  return read(["state", "drafts", "reports"], async ({ state, drafts, reports }) => {
    const [keys, values] = await Promise.all([state.getAllKeys(), state.getAll()]);
    const held = Object.fromEntries(keys.map((key, at) => [key, values[at]]));
    const own = ({ name }) => [
      name,
      (held.device && held[localKey(held.device, name)]?.data) ?? {},
    ];
    return {
      assignments: [],
      ...held,
      local: Object.fromEntries(extensions.map(own)),
      locals: values.filter((value) => value?.extension),
      drafts: await drafts.getAll(),
      reports: await reports.getAll(),
    };
  });
}

/** Where an extension's data is kept. Each enumerator has their own, and so has practice. */
export function localKey({ study, enumerator, practice }, name) {
  return ["local", name, study.id, enumerator.id, practice ? "practice" : "real"].join("/");
}

/** Every extension's data, whoever it was made by, as `[key, held]`. */
export async function storedLocals(state) {
  const keys = (await state.getAllKeys()).filter((key) => key.startsWith("local/"));
  return Promise.all(keys.map(async (key) => [key, await state.get(key)]));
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
  return write(STORES, (stores) => putDevice(stores, device));
}

/** Store what the server says of this phone, and drop what that makes out of date. */
export async function putDevice(stores, device) {
  const { state, roster, photos } = stores;
  const before = await state.get("device");
  state.put(device, "device");
  if (!before) return;
  const sameHands = belongsTo(device, { study: before.study.id, enumerator: before.enumerator.id });
  if (before.practice && !(sameHands && device.practice)) await forgetPractice(stores);
  if (sameHands) return;
  for (const key of DOWNLOADED) state.delete(key);
  for (const [key, held] of await storedLocals(state)) if (!isUnfinished(held)) state.delete(key);
  roster.clear();
  photos.clear();
}

export async function forgetPractice({ state, drafts, reports }) {
  state.delete("assignments");
  for (const [key, held] of await storedLocals(state)) if (held.practice) state.delete(key);
  for (const draft of await drafts.getAll()) {
    if (draft.assignment.practice) drafts.delete([draft.study, draft.enumerator, draft.person]);
  }
  for (const record of await reports.getAll()) {
    if (record.state === "practice") reports.delete(record.order);
  }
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
    const locals = (await storedLocals(stores.state)).map(([, held]) => held);
    const [drafts, reports] = [await stores.drafts.getAll(), await stores.reports.getAll()];
    if (holdsWork({ drafts, reports, locals })) return;
    for (const store of Object.values(stores)) store.clear();
  });
}

export function holdsWork({ drafts, reports, locals }) {
  const real = drafts.some((draft) => !draft.assignment.practice);
  return real || reports.some(isWaiting) || locals.some(isUnfinished);
}

function isUnfinished({ extension, practice, data }) {
  return !practice && Boolean(extensionNamed(extension)?.holdsWork?.(data));
}

/** Whether the server has yet to store this report. */
export function isWaiting(record) {
  return record.state === "unsent" || record.state === "rejected";
}
