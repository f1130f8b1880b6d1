// Drafts and reports. A report is "unsent" or "rejected" until the server has it, then "sent",
// and "settled" once the phone's assignments and roster take it into account. One made in
// practice stays "practice". An extension's item has a `kind`, and an interview has none.

import { isLocked, newDraft, peopleNamed, reportOf } from "../draft.js";
import { write } from "./database.js";
import { belongsTo } from "./device.js";

const keyOf = (draft) => [draft.study, draft.enumerator, draft.person];

/** This enumerator's reports of interviews, oldest first. */
export function interviewsOf({ device, reports }) {
  return reports.filter((record) => !record.kind && belongsTo(device, record));
}

/** The report as it was made, or nothing once its answers have been dropped from the phone. */
export function answersIn(record) {
  return record.report ?? record.earlier;
}

/** A locked count stays locked, and someone found absent is still on the list. */
export function canBeCorrected(record) {
  return !record.kind && !record.locked && record.outcome !== "absent";
}

/** Whether this report takes its person off the list before the server has said so. */
export function closes(record) {
  return record.state !== "settled" && record.outcome !== "absent";
}

/** People added on this phone who are not in its roster yet, so that no one is added twice. */
export function addedHere({ device, drafts, reports }) {
  const inStudy = (work) => work.study === device.study.id;
  const isNew = (person) => person.added;
  const namedBy = (work, people) => people.map((person) => ({ named_by: work.person, ...person }));
  const people = [
    ...drafts.filter(inStudy).flatMap((draft) => namedBy(draft, peopleNamed(draft).filter(isNew))),
    ...reports.filter(inStudy).flatMap((record) => namedBy(record, record.report?.added ?? [])),
  ];
  return [...new Map(people.map((person) => [person.id, { ...person, added: true }])).values()];
}

/** Begin a draft with these fields set, unless another tab has begun or finished this visit. */
export function beginVisit(assignment, fields) {
  return write(["state", "drafts", "reports"], async ({ state, drafts, reports }) => {
    const device = await state.get("device");
    const draft = newDraft(device, assignment, await state.get("interviewLanguage"));
    if (await drafts.get(keyOf(draft))) return;
    // Practice may have ended since this visit was drawn.
    if (assignment.practice && !device.practice) return;
    const earlier = interviewsOf({ device, reports: await reports.getAll() }).filter(
      (record) => record.person === draft.person,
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
    const { uuid, study, enumerator, person, assignment, questionnaire } = stored;
    const about = { uuid, study, enumerator, person, assignment, outcome: report.outcome };
    drafts.delete(keyOf(stored));
    const state = assignment.practice ? "practice" : "unsent";
    reports.put({ ...about, locked: isLocked(stored), state, report, questionnaire });
  });
}

function withStored(draft, options, work) {
  const guarded = async (stores) => {
    const stored = await stores.drafts.get(keyOf(draft));
    if (stored?.uuid === draft.uuid) await work(stored, stores);
  };
  return write(["drafts", "reports"], guarded, options);
}
