// An interview under way, and the report that it becomes.

import { newUuid } from "./ids.js";
import { distinct, generatorsAsked, ownAnswers } from "./questions/interview.js";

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
    // null at the door; then the steps of questions/interview.js.
    step: null,
    // The outcome of a visit that ends without an interview.
    ending: null,
    consent: null,
    answers: questionnaire.questions.map(() => ({ status: null, people: [] })),
    // The study's other questions as typed, by question id; and the same for each person named.
    values: {},
    about: {},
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

/** Also those under a question that a changed answer has hidden, unless `answers` leaves it out. */
export function peopleNamed(draft, answers = draft.answers) {
  const identified = Object.values(draft.identified).filter(Boolean);
  return distinct([...answers.flatMap((answer) => answer.people), ...identified]);
}

function answersAsked(draft) {
  const { questions } = draft.questionnaire;
  return generatorsAsked(draft).map((at) => ({ ...draft.answers[at], question: questions[at].id }));
}

/** Those whom the report will name. */
export function contactsOf(draft) {
  return peopleNamed(draft, answersAsked(draft));
}

export function outcomeOf(draft) {
  if (draft.ending) return draft.ending;
  if (draft.mode === "coins") return isLocked(draft) ? "complete" : draft.count;
  if (contactsOf(draft).length) return "complete";
  // "No one" is a finding, so it holds only if it was the answer to every question.
  const statuses = new Set(answersAsked(draft).map((answer) => answer.status));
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
  if (!draft.ending)
    Object.assign(report, answersOf(draft), ownAnswers(draft), { consent: draft.consent });
  if (draft.note.trim()) report.note = draft.note.trim();
  if (draft.ending === "absent" && draft.typing.comeBack) {
    report.come_back = withOffset(draft.typing.comeBack);
  }
  if (draft.location) report.location = draft.location;
  if (draft.supersedes) report.supersedes = draft.supersedes;
  return report;
}

/** "2026-03-01T17:00" on this phone as "2026-03-01T17:00+03:00", so that paper shows 17:00 too. */
export function withOffset(time) {
  const minutes = -new Date(time).getTimezoneOffset();
  const size = new Date(Math.abs(minutes || 0) * 60_000).toISOString().slice(11, 16);
  return `${time}${minutes < 0 ? "-" : "+"}${size}`;
}

function answersOf(draft) {
  const people = contactsOf(draft);
  const added = people
    .filter((person) => person.added)
    .map(({ id, name, site, attributes }) => ({ id, name, site, attributes }));
  if (draft.mode === "coins") return { neighbours: countedList(draft), added };
  const answers = answersAsked(draft).map((answer) => ({
    question: answer.question,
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
