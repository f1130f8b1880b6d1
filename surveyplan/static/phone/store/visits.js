// Drafts and reports. A report is "unsent" or "rejected" until the server has it, then "sent",
// and "settled" once the phone's assignments and roster take it into account.

import { isLocked, newDraft, peopleNamed, reportOf } from "../draft.js";
import { write } from "./database.js";
import { belongsTo } from "./device.js";

const keyOf = (draft) => [draft.study, draft.enumerator, draft.person];

/** Whether this report takes its person off the list before the server has said so. */
function closes(record) {
  return record.state !== "settled" && record.outcome !== "absent";
}

/** The visits to make, each `{ assignment, draft, absences }`. A draft outlives its assignment. */
export function visitsOf({ device, assignments, drafts, reports }) {
  const visits = new Map(
    assignments.map((each) => [each.person, { assignment: each, absences: each.absences }]),
  );
  for (const record of reports.filter((each) => belongsTo(device, each))) {
    if (closes(record)) visits.delete(record.person);
    else if (record.state !== "settled" && visits.has(record.person)) {
      visits.get(record.person).absences += 1;
    }
  }
  for (const draft of drafts.filter((each) => belongsTo(device, each))) {
    const absences = visits.get(draft.person)?.absences ?? 0;
    visits.set(draft.person, { assignment: draft.assignment, draft, absences });
  }
  return [...visits.values()];
}

/** People added on this phone who are not in its roster yet, so that no one is added twice. */
export function addedHere({ device, drafts, reports }) {
  const inStudy = (work) => work.study === device.study.id;
  const people = [
    ...drafts.filter(inStudy).flatMap((draft) => peopleNamed(draft).filter((p) => p.added)),
    ...reports.filter(inStudy).flatMap((record) => record.report?.added ?? []),
  ];
  return [...new Map(people.map((person) => [person.id, { ...person, added: true }])).values()];
}

/** Begin a draft with these fields set, unless another tab has begun or finished this visit. */
export function beginVisit(assignment, fields) {
  return write(["state", "drafts", "reports"], async ({ state, drafts, reports }) => {
    const device = await state.get("device");
    const draft = newDraft(device, assignment, await state.get("interviewLanguage"));
    if (await drafts.get(keyOf(draft))) return;
    const earlier = (await reports.getAll()).filter(
      (record) => belongsTo(device, record) && record.person === draft.person,
    );
    const corrected = earlier.find((record) => record.uuid === fields.supersedes);
    if (corrected ? corrected !== earlier.pop() : earlier.some(closes)) return;
    drafts.put({ ...draft, ...fields });
  });
}

/** Apply `change` to the draft as it is stored now, which another tab may have moved on. */
export function editDraft(draft, change, options) {
  return withStored(draft, options, (stored, { drafts }) => {
    change(stored);
    drafts.put(stored);
  });
}

/** Starting again after seeing the positions would let the count be chosen to dodge them. */
export function canDiscard(draft) {
  return !isLocked(draft) || Boolean(draft.assignment.follow_up);
}

export function discardDraft(draft) {
  return withStored(draft, {}, (stored, { drafts }) => {
    if (canDiscard(stored)) drafts.delete(keyOf(stored));
  });
}

/** Move the draft to the outbox. The report is fixed here, so every retry is the same. */
export function finishDraft(draft, milliseconds) {
  return withStored(draft, {}, async (stored, { drafts, reports }) => {
    const corrected = (await reports.getAll()).find((record) => record.uuid === stored.supersedes);
    if (corrected?.state === "rejected") reports.delete(corrected.order);
    stored.milliseconds += milliseconds;
    const report = reportOf(stored);
    const { uuid, study, enumerator, person, assignment } = stored;
    const about = { uuid, study, enumerator, person, assignment, outcome: report.outcome };
    drafts.delete(keyOf(stored));
    reports.put({ ...about, locked: isLocked(stored), state: "unsent", report });
  });
}

function withStored(draft, options, work) {
  const guarded = async (stores) => {
    const stored = await stores.drafts.get(keyOf(draft));
    if (stored?.uuid === draft.uuid) await work(stored, stores);
  };
  return write(["drafts", "reports"], guarded, options);
}
