// Turning a report back into a draft, so that a correction starts from the earlier answers.

import { personWithId } from "./search/directory.js";
import { answersIn, beginVisit } from "./store/visits.js";
import { call } from "./sync/api.js";

/** Rejects with `CallFailed` if the answers have left the phone and the server cannot be asked. */
export async function beginCorrection(device, record) {
  const report = answersIn(record) ?? (await call(`device/reports/${record.uuid}/`, device));
  const questionnaire = record.questionnaire ?? device.questionnaire;
  const codes = questionnaire.languages.map((each) => each.code);
  await beginVisit(record.assignment, {
    supersedes: record.uuid,
    questionnaire,
    language: codes.includes(report.language) ? report.language : codes[0],
    // The visit took this long already. Without it, a quick correction would look invented.
    milliseconds: (report.seconds ?? 0) * 1000,
    ...(report.started_at && { startedAt: report.started_at }),
    answers: answersFrom(report, questionnaire.questions),
    values: report.values ?? {},
    about: report.about ?? {},
    note: report.note ?? "",
    location: report.location ?? null,
  });
}

function answersFrom(report, questions) {
  const person = (id) => {
    const added = report.added?.find((each) => each.id === id && each.name);
    // Someone merged or withdrawn since keeps their place, or the coins after them would shift.
    const gone = { id, name: "", site: "", attributes: {}, gone: true };
    return added ? { site: "", attributes: {}, ...added, added: true } : (personWithId(id) ?? gone);
  };
  const answers = questions.map(() => ({ status: null, people: [] }));
  for (const { question, status, neighbours } of report.answers ?? []) {
    const at = questions.findIndex((each) => each.id === question);
    // Names given to a question that has since been removed are still names.
    const answer = answers[Math.max(at, 0)];
    const fresh = neighbours.filter((id) => !answer.people.some((each) => each.id === id));
    answer.people.push(...fresh.map(person));
    if (at >= 0 && status !== "named") answer.status = status;
  }
  return answers;
}
