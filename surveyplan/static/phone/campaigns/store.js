// The list of visits as last downloaded, and the drafts of those begun.

import { withOffset } from "../draft.js";
import { newUuid } from "../ids.js";
import { answersTo } from "../questions/rules.js";
import { lap } from "../stopwatch.js";
import { editLocal, itemsOf } from "../store/local.js";
import { allPages } from "../sync/api.js";
import { afterAbsence, visitTo } from "../worklist.js";

export const NAME = "campaigns";

export async function download(device) {
  const { results, forms } = await allPages("visits/", device);
  await editLocal(device, NAME, (local) => Object.assign(local, { visits: results, forms }));
}

/** What is left to do, as the worklist's items with their `form`. A draft outlives its visit. */
export function toDo(phone) {
  const { visits = [], forms = [], drafts = {} } = phone.local[NAME];
  const calls = new Map(
    visits.map((visit) => {
      const form = forms.find(({ id }) => id === visit.form);
      return [visit.id, { ...visitTo(visit), form }];
    }),
  );
  for (const { visit, outcome, state, report } of itemsOf(phone, "visit")) {
    if (state === "settled" || !calls.has(visit)) continue;
    if (outcome === "absent") calls.set(visit, afterAbsence(calls.get(visit), report));
    else calls.delete(visit);
  }
  for (const draft of Object.values(drafts)) {
    const { visit, form } = draft;
    calls.set(visit.id, { absences: 0, ...calls.get(visit.id), assignment: visit, form, draft });
  }
  return [...calls.values()];
}

/** The draft keeps its form, so that new wording does not arrive in the middle of a visit. */
export function begin(phone, { assignment: visit, form }, step) {
  const codes = form.questionnaire.languages.map(({ code }) => code);
  const language = codes.includes(phone.interviewLanguage) ? phone.interviewLanguage : codes[0];
  const draft = { uuid: newUuid(), visit, form, language, values: {}, note: "", milliseconds: 0 };
  return editLocal(phone.device, NAME, (local) => {
    const begun = local.drafts?.[visit.id] ?? { ...draft, started_at: new Date().toISOString() };
    local.drafts = { ...local.drafts, [visit.id]: { ...begun, step } };
  });
}

export function change(phone, draft, fields, options) {
  const spent = lap();
  return withStored(phone, draft, options, (stored) => {
    Object.assign(stored, fields).milliseconds += spent;
  });
}

export function discard(phone, draft) {
  return withStored(phone, draft, {}, (stored, local) => delete local.drafts[stored.visit.id]);
}

/** Move the draft to the outbox. The report is fixed here, so every retry is the same. */
export function finish(phone, draft, outcome) {
  const spent = lap();
  return withStored(phone, draft, {}, (stored, local, queue) => {
    const { uuid, visit, form, language, started_at, values, note, milliseconds } = stored;
    const report = { kind: "visit", uuid, visit: visit.id, outcome, language, started_at };
    if (outcome === "complete") report.values = answersTo(form.questionnaire.questions, values);
    if (outcome === "absent" && stored.comeBack) report.come_back = withOffset(stored.comeBack);
    if (note.trim()) report.note = note.trim();
    report.seconds = Math.ceil((milliseconds + spent) / 1000);
    delete local.drafts[visit.id];
    const about = { visit: visit.id, person: visit.person, purpose: form.kind, outcome };
    queue({ kind: "visit", title: visit.name || visit.person, report, ...about });
  });
}

/** Another tab may have finished the draft, or begun the visit afresh. */
function withStored(phone, draft, options, work) {
  const guarded = (local, queue) => {
    const stored = local.drafts?.[draft.visit.id];
    if (stored?.uuid === draft.uuid) work(stored, local, queue);
  };
  return editLocal(phone.device, NAME, guarded, options);
}

export function mentioned({ visits = [], drafts = {} }) {
  const begun = Object.values(drafts).map((draft) => draft.visit);
  return [...visits, ...begun].map((visit) => visit.person);
}

export function erase(local, ids) {
  const stays = (visit) => !ids.includes(visit.person);
  local.visits = (local.visits ?? []).filter(stays);
  const drafts = Object.entries(local.drafts ?? {});
  local.drafts = Object.fromEntries(drafts.filter(([, draft]) => stays(draft.visit)));
}
