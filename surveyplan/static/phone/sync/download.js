// Bringing the phone up to date with the study.

import { extensions } from "../extensions.js";
import { makeUpVisits } from "../practice.js";
import { STORES } from "../store/database.js";
import { belongsTo, putDevice, recall, snapshot, writeAs } from "../store/device.js";
import { erasePeople, peopleMentioned } from "../store/erasure.js";
import { applyRosterPage } from "../store/roster.js";
import { canBeCorrected } from "../store/visits.js";
import { allPages, call, inBatches } from "./api.js";

const SETTLED_KEPT = 50;
// How long a sent interview can be corrected with no signal. A lost phone gives away no older ones.
const ANSWERS_KEPT = 3 * 24 * 3600_000;

/** Resolves to the device as the server now has it. */
export async function fetchStudy(device) {
  const news = { ...(await call("device/", device)), token: device.token };
  await writeAs(device, STORES, (stores) => putDevice(stores, news));
  return news;
}

export async function fetchWithdrawals(device) {
  for (const people of inBatches(peopleMentioned({ ...(await snapshot()), device }), 1000)) {
    const withdrawn = await call("device/withdrawn/", { token: device.token, body: { people } });
    if (withdrawn.people.length) await erasePeople(device, withdrawn.people);
  }
}

export async function fetchRoster(device, { afresh }) {
  let page = { cursor: afresh ? "" : ((await recall("roster"))?.cursor ?? ""), more: true };
  while (page.more) {
    page = await call(`device/roster/?cursor=${encodeURIComponent(page.cursor)}`, device);
    await applyRosterPage(device, page);
  }
}

/** The visits to make, the extensions' too. Reports that these lists reflect are then settled. */
export async function fetchWork(device) {
  if (device.practice) {
    await makeUpVisits(device);
    return writeAs(device, [], ({ state }) => state.put(Date.now(), "syncedAt"));
  }
  // Only a report that was stored before the list was asked for is sure to be reflected in it.
  const reflected = (await snapshot()).reports
    .filter((record) => belongsTo(device, record) && record.state === "sent")
    .map((record) => record.order);
  for (const extension of extensions) await extension.download?.(device);
  // First, since asking for an allowance changes what the server puts on the list.
  const allowances = await call("allowances/", device);
  const assignments = (await allPages("assignments/", device)).results;
  await writeAs(device, ["reports"], async ({ state, reports }) => {
    state.put(assignments, "assignments");
    state.put(allowances.results, "allowances");
    state.put(allowances.held_elsewhere, "heldElsewhere");
    state.put(Date.now(), "syncedAt");
    const settled = [];
    for (const record of await reports.getAll()) {
      const settles = reflected.includes(record.order);
      if (settles) reports.put(asSettled(record));
      else if (record.earlier && Math.abs(Date.now() - record.settledAt) > ANSWERS_KEPT) {
        reports.put({ ...record, earlier: null, questionnaire: null });
      }
      if (settles || record.state === "settled") settled.push(record.order);
    }
    for (const order of settled.slice(0, -SETTLED_KEPT)) reports.delete(order);
  });
}

/** The answers are on the server now. They stay, as `earlier`, only where Correct needs them. */
function asSettled(record) {
  const settled = { ...record, state: "settled", settledAt: Date.now(), report: null };
  if (record.kind) return settled;
  const assignment = { ...record.assignment, follow_up: null, note: "" };
  if (!canBeCorrected(record)) return { ...settled, assignment, questionnaire: null };
  return { ...settled, assignment, earlier: record.report };
}
