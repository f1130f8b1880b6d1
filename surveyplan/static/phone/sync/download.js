// Bringing the phone up to date with the study.

import { belongsTo, recall, snapshot, writeAs } from "../store/device.js";
import { erasePeople, peopleMentioned } from "../store/erasure.js";
import { applyRosterPage } from "../store/roster.js";
import { call, inBatches } from "./api.js";

const SETTLED_KEPT = 50;

export async function fetchStudy(device) {
  const news = await call("device/", device);
  await writeAs(device, [], ({ state }) => state.put({ ...news, token: device.token }, "device"));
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

export async function fetchAssignments(device) {
  // Only a report that was stored before the list was asked for is sure to be reflected in it.
  const reflected = (await snapshot()).reports
    .filter((record) => belongsTo(device, record) && record.state === "sent")
    .map((record) => record.order);
  const assignments = [];
  for (let query = ""; query !== null;) {
    const page = await call(`assignments/${query}`, device);
    assignments.push(...page.results);
    // Behind a proxy the link may name another host or scheme, which must not get the token.
    query = page.next ? new URL(page.next, location.href).search : null;
  }
  await writeAs(device, ["reports"], async ({ state, reports }) => {
    state.put(assignments, "assignments");
    state.put(Date.now(), "syncedAt");
    const settled = [];
    for (const record of await reports.getAll()) {
      const settles = reflected.includes(record.order);
      if (settles) reports.put(withoutAnswers(record));
      if (settles || record.state === "settled") settled.push(record.order);
    }
    for (const order of settled.slice(0, -SETTLED_KEPT)) reports.delete(order);
  });
}

/** The answers are on the server now, so a lost phone need not give them away. */
function withoutAnswers(record) {
  const assignment = { ...record.assignment, follow_up: null };
  return { ...record, assignment, state: "settled", report: null };
}
