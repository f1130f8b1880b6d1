// The visits to make: the server's list, what this phone has done since, and its own leads.

import { ownVisits } from "./leads/allowances.js";
import { directory } from "./search/directory.js";
import { belongsTo, writeAs } from "./store/device.js";
import { closes, interviewsOf } from "./store/visits.js";

// As on the server: calls closer together than this are one visit.
const BETWEEN_VISITS = 3600_000;

/** Each is `{ assignment, draft, absences, absentAt, comeBack, note }`. */
export function visitsOf(phone) {
  return worklistOf(phone).visits;
}

/** `toCome` is how many more visits this phone will choose by itself, and `leads` those it has. */
export function worklistOf(phone) {
  const records = interviewsOf(phone);
  const allowances = phone.device.practice || !directory.ready ? [] : (phone.allowances ?? []);
  const visits = listed(phone, records, allowances);
  const leads = [];
  let toCome = 0;
  for (const allowance of allowances) {
    const here = ({ assignment }) => assignment.site === allowance.site;
    const own = ownVisits(allowance, visits.filter(here), records.filter(here), phone.leads ?? []);
    visits.push(...own.assignments.map(visitTo));
    if (own.lead) leads.push(own.lead);
    toCome += own.toCome;
  }
  return { visits, leads, toCome };
}

/** Remember the leads on the list, or news could change them while the enumerator walks there. */
export function keepLeads(phone) {
  if (!phone.allowances?.length || !directory.ready) return;
  const { leads } = worklistOf(phone);
  if (JSON.stringify(leads) === JSON.stringify(phone.leads)) return;
  phone.leads = leads;
  writeAs(phone.device, [], ({ state }) => state.put(leads, "leads"), { quiet: true });
}

/** Whether an absence at this ISO time would be another visit, and not the last one again. */
export function isAnotherVisit({ absentAt }, time) {
  return !(Math.abs(new Date(time) - new Date(absentAt ?? NaN)) < BETWEEN_VISITS);
}

export function visitTo(assignment) {
  const { absences, absent_at: absentAt, come_back: comeBack, note } = assignment;
  return { assignment, absences, absentAt, comeBack, note };
}

/** A draft outlives its assignment. */
function listed({ device, assignments, drafts }, records, allowances) {
  const visits = new Map(assignments.map((each) => [each.person, visitTo(each)]));
  for (const record of records.filter((each) => each.state !== "settled")) {
    const { person, assignment, report } = record;
    const allowance = allowances.find(({ site }) => site === assignment.site);
    // The server's list does not have a lead that this phone chose.
    const visit = visits.get(person) ?? (allowance && visitTo(assignment));
    const stays = !closes(record) && visit && afterAbsence(visit, report, allowance?.visits);
    if (stays) visits.set(person, stays);
    else visits.delete(person);
  }
  for (const draft of drafts.filter((each) => belongsTo(device, each))) {
    const visit = visits.get(draft.person) ?? { absences: 0 };
    visits.set(draft.person, { ...visit, assignment: draft.assignment, draft });
  }
  return [...visits.values()];
}

/** Null once it was the last visit. Without an allowance, the server is left to say so. */
export function afterAbsence(visit, report, most = Infinity) {
  const noted = {
    ...visit,
    comeBack: report.come_back ?? visit.comeBack,
    note: report.note ?? visit.note,
  };
  if (!isAnotherVisit(visit, report.started_at)) return noted;
  const absences = visit.absences + 1;
  if (absences >= most && !report.come_back) return null;
  return { ...noted, absences, comeBack: report.come_back, absentAt: report.started_at };
}
