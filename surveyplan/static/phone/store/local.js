// An extension's own data, and the items that it puts in the outbox.

import { belongsTo, localKey, writeAs } from "./device.js";

/** `change(local, queue)` alters the data and may queue items, all in one transaction. */
export function editLocal(device, name, change, options) {
  const work = async ({ state, reports }) => {
    const practice = Boolean(device.practice);
    // What was typed for practice must not become real because practice has just ended.
    if (practice !== Boolean((await state.get("device")).practice)) return;
    const owner = { study: device.study.id, enumerator: device.enumerator.id };
    const key = localKey(device, name);
    const held = (await state.get(key)) ?? { ...owner, extension: name, practice, data: {} };
    change(held.data, (item) => {
      const state = practice ? "practice" : "unsent";
      reports.put({ ...item, ...owner, uuid: item.report.uuid, state });
    });
    state.put(held, key);
  };
  return writeAs(device, ["reports"], work, options);
}

/** This enumerator's outbox items of one kind, oldest first. */
export function itemsOf({ device, reports }, kind) {
  return reports.filter((record) => record.kind === kind && belongsTo(device, record));
}
