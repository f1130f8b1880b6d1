// Withdrawal of consent, in everything but the roster, which drops the person by itself.

import { peopleNamed } from "../draft.js";
import { extensionNamed } from "../extensions.js";
import { storedLocals, writeAs } from "./device.js";
import { answersIn } from "./visits.js";

/** Everyone whom the phone's assignments, drafts and reports say something about. */
export function peopleMentioned({ device, assignments, drafts, reports, locals }) {
  const inStudy = (work) => work.study === device.study.id;
  const ids = [
    ...assignments.flatMap((assignment) => [assignment.person, namerIn(assignment)]),
    ...[...drafts, ...reports].filter(inStudy).map((work) => namerIn(work.assignment)),
    ...drafts.filter(inStudy).flatMap((d) => [d.person, ...peopleNamed(d).map((p) => p.id)]),
    ...reports.filter(inStudy).flatMap((record) => [record.person, ...describedIn(record)]),
    ...locals
      .filter(inStudy)
      .flatMap((l) => extensionNamed(l.extension)?.mentioned?.(l.data) ?? []),
    ...drafts.filter(inStudy).flatMap((draft) => Object.keys(draft.about ?? {})),
  ];
  return [...new Set(ids)].filter(Boolean);
}

export function erasePeople(device, ids) {
  const inStudy = (work) => work.study === device.study.id;
  return writeAs(device, ["drafts", "reports"], async ({ state, drafts, reports }) => {
    const assignments = (await state.get("assignments")) ?? [];
    const remaining = assignments.filter((assignment) => !ids.includes(assignment.person));
    for (const assignment of remaining) forgetNamer(assignment, ids);
    state.put(remaining, "assignments");
    for (const draft of (await drafts.getAll()).filter(inStudy)) {
      if (ids.includes(draft.person)) drafts.delete([draft.study, draft.enumerator, draft.person]);
      else drafts.put(draftWithout(draft, ids));
    }
    for (const record of (await reports.getAll()).filter(inStudy)) {
      if (ids.includes(record.person)) reports.delete(record.order);
      else reports.put(recordWithout(record, ids));
    }
    for (const [key, held] of await storedLocals(state)) {
      if (!inStudy(held)) continue;
      extensionNamed(held.extension)?.erase?.(held.data, ids);
      state.put(held, key);
    }
  });
}

function namerIn(assignment) {
  return assignment?.named_by?.person;
}

function forgetNamer(assignment, ids) {
  if (ids.includes(namerIn(assignment))) assignment.named_by = null;
}

/** Those of whom a report holds more than an id. */
function describedIn(record) {
  const { added = [], about = {} } = answersIn(record) ?? {};
  return [...added.map((person) => person.id), ...Object.keys(about)];
}

/** The bare id stays in the list, or the coins of those named after them would shift. */
function recordWithout(record, ids) {
  const report = answersIn(record) ?? {};
  forgetNamer(record.assignment, ids);
  if (report.added) report.added = report.added.filter((person) => !ids.includes(person.id));
  for (const id of ids) delete report.about?.[id];
  return record;
}

function draftWithout(draft, ids) {
  const stays = (person) => !ids.includes(person.id);
  for (const answer of draft.answers) answer.people = answer.people.filter(stays);
  for (const [at, person] of Object.entries(draft.identified)) {
    if (person && !stays(person)) draft.identified[at] = null;
  }
  forgetNamer(draft.assignment, ids);
  for (const id of ids) delete draft.about?.[id];
  return draft;
}
