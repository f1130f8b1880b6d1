// Withdrawal of consent, in everything but the roster, which drops the person by itself.

import { peopleNamed } from "../draft.js";
import { writeAs } from "./device.js";

/** Everyone whom the phone's assignments, drafts and reports say something about. */
export function peopleMentioned({ device, assignments, drafts, reports }) {
  const inStudy = (work) => work.study === device.study.id;
  const ids = [
    ...assignments.map((assignment) => assignment.person),
    ...drafts.filter(inStudy).flatMap((d) => [d.person, ...peopleNamed(d).map((p) => p.id)]),
    ...reports.filter(inStudy).flatMap((r) => [r.person, ...addedIn(r).map((p) => p.id)]),
  ];
  return [...new Set(ids)];
}

export function erasePeople(device, ids) {
  const stays = (person) => !ids.includes(person.id);
  const inStudy = (work) => work.study === device.study.id;
  return writeAs(device, ["drafts", "reports"], async ({ state, drafts, reports }) => {
    const assignments = (await state.get("assignments")) ?? [];
    const remaining = assignments.filter((assignment) => !ids.includes(assignment.person));
    state.put(remaining, "assignments");
    for (const draft of (await drafts.getAll()).filter(inStudy)) {
      if (ids.includes(draft.person)) drafts.delete([draft.study, draft.enumerator, draft.person]);
      else if (!peopleNamed(draft).every(stays)) drafts.put(without(draft, stays));
    }
    for (const record of (await reports.getAll()).filter(inStudy)) {
      if (ids.includes(record.person)) reports.delete(record.order);
      else if (!addedIn(record).every(stays)) {
        // The bare id stays in the list, or the coins of those named after them would shift.
        reports.put({
          ...record,
          report: { ...record.report, added: addedIn(record).filter(stays) },
        });
      }
    }
  });
}

function addedIn(record) {
  return record.report?.added ?? [];
}

function without(draft, stays) {
  for (const answer of draft.answers) answer.people = answer.people.filter(stays);
  for (const [at, person] of Object.entries(draft.identified)) {
    if (person && !stays(person)) draft.identified[at] = null;
  }
  return draft;
}
