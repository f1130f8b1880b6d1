// An interview under way, and the report that it becomes.

import { newUuid } from "./ids.js";

export const MOST_CONTACTS = 500;

/** A draft carries its own copy of the questions and the assignment, so no sync can strand it. */
export function newDraft(device, assignment, language) {
  const { questionnaire } = device;
  const codes = questionnaire.languages.map((each) => each.code);
  const earlier = assignment.follow_up;
  return {
    uuid: newUuid(),
    study: device.study.id,
    enumerator: device.enumerator.id,
    person: assignment.person,
    assignment,
    mode: device.study.mode,
    questionnaire,
    language: codes.includes(language) ? language : codes[0],
    startedAt: new Date().toISOString(),
    milliseconds: 0,
    // null at the door; then "consent", a question's index or "count" and "positions", "review".
    step: null,
    // The outcome of a visit that ends without an interview.
    ending: null,
    consent: null,
    answers: questionnaire.questions.map(() => ({ status: null, people: [] })),
    // Coins mode: the count once locked, or "no_one" or "dont_know"; and who is at each position,
    // which is null for someone who could not be identified.
    count: earlier ? earlier.count : null,
    identified: {},
    note: "",
    location: null,
    supersedes: null,
    // What stands in the boxes that have not been confirmed yet.
    typing: {},
  };
}

export function isLocked(draft) {
  return typeof draft.count === "number";
}

/** The positions that the coins ask for and that no earlier interview has answered. */
export function positionsToAsk({ assignment, count }) {
  const known = assignment.follow_up?.neighbours ?? [];
  return assignment.positions.filter((at) => at < count && (known[at] ?? null) === null);
}

export function peopleNamed(draft) {
  const everyone = [
    ...draft.answers.flatMap((answer) => answer.people),
    ...Object.values(draft.identified).filter(Boolean),
  ];
  return everyone.filter((person, at) => everyone.findIndex((p) => p.id === person.id) === at);
}

export function outcomeOf(draft) {
  if (draft.ending) return draft.ending;
  if (draft.mode === "coins") return isLocked(draft) ? "complete" : draft.count;
  if (peopleNamed(draft).length) return "complete";
  // "No one" is a finding, so it holds only if it was the answer to every question.
  const statuses = new Set(draft.answers.map((answer) => answer.status));
  return ["no_one", "refused"].find((s) => statuses.size === 1 && statuses.has(s)) ?? "dont_know";
}

export function reportOf(draft) {
  const report = {
    uuid: draft.uuid,
    person: draft.person,
    outcome: outcomeOf(draft),
    neighbours: [],
    language: draft.language,
    started_at: draft.startedAt,
    seconds: Math.round(draft.milliseconds / 1000),
  };
  if (draft.ending === "refused") report.consent = false;
  if (!draft.ending) Object.assign(report, answersOf(draft), { consent: draft.consent });
  if (draft.note.trim()) report.note = draft.note.trim();
  if (draft.ending === "absent" && draft.typing.comeBack) {
    report.come_back = withOffset(draft.typing.comeBack);
  }
  if (draft.location) report.location = draft.location;
  if (draft.supersedes) report.supersedes = draft.supersedes;
  return report;
}

/** "2026-03-01T17:00" on this phone as "2026-03-01T17:00+03:00", so that paper shows 17:00 too. */
function withOffset(time) {
  const minutes = -new Date(time).getTimezoneOffset();
  const size = new Date(Math.abs(minutes || 0) * 60_000).toISOString().slice(11, 16);
  return `${time}${minutes < 0 ? "-" : "+"}${size}`;
}

function answersOf(draft) {
  const people = peopleNamed(draft);
  const added = people
    .filter((person) => person.added)
    .map(({ id, name, site, attributes }) => ({ id, name, site, attributes }));
  if (draft.mode === "coins") return { neighbours: countedList(draft), added };
  const answers = draft.answers.map((answer, at) => ({
    question: draft.questionnaire.questions[at].id,
    status: answer.people.length ? "named" : (answer.status ?? "dont_know"),
    neighbours: answer.people.map((person) => person.id),
  }));
  return { neighbours: people.map((person) => person.id), answers, added };
}

function countedList(draft) {
  if (!isLocked(draft)) return [];
  const known = draft.assignment.follow_up?.neighbours ?? [];
  const list = Array.from({ length: draft.count }, (_, at) => known[at] ?? null);
  for (const at of positionsToAsk(draft)) list[at] = draft.identified[at]?.id ?? "";
  return list;
}
