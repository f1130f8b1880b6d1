// The order of an interview's steps, and the answers to the study's own questions.
//
// A step is "consent"; a name generator's index, or "count" and "positions"; "ask:ID" for the run
// of questions that begins with that one; "about:ID" for one person named; and "review".

import { answersTo, isShown, own, readValues } from "./rules.js";

const asksForNames = ({ type = "names" }) => type === "names";
const isAboutNamed = ({ about }) => about === "named";

function allQuestions({ questionnaire }) {
  return questionnaire.all_questions ?? questionnaire.questions;
}

/**
 * Goes through the interview as it now stands. Returns `steps`; `pages`, which holds the
 * `questions` and `known` answers of each of our own steps; and the report's `values` and `about`.
 */
export function walk(draft) {
  const [steps, pages, values, about, named] = [["consent"], {}, {}, {}, {}];
  // A follow-up only identifies more people.
  const again = Boolean(draft.assignment.follow_up);
  const page = (step, questions, given, known, person) => {
    const { shown } = readValues(questions, given, known);
    if (shown.length) steps.push(step);
    pages[step] = { questions, known, person };
    return answersTo(questions, given, known);
  };
  let generator = -1;
  for (const run of runsOf(allQuestions(draft))) {
    const [first] = run;
    const known = { ...values, ...Object.fromEntries(entriesOf(named, (all) => all.length > 0)) };
    if (isAboutNamed(first)) {
      for (const person of distinct(Object.values(named).flat())) {
        const under = entriesOf(named, (all) => all.some(({ id }) => id === person.id));
        const facts = { ...values, ...Object.fromEntries(under) };
        const answers = page(`about:${person.id}`, run, own(draft.about, person.id), facts, person);
        if (Object.keys(answers).length) about[person.id] = answers;
      }
    } else if (!asksForNames(first)) {
      if (!again) Object.assign(values, page(`ask:${first.id}`, run, draft.values, known));
    } else if (draft.mode !== "coins") {
      generator += 1;
      if (!isShown(first, known)) continue;
      steps.push(generator);
      named[first.id] = draft.answers[generator].people;
    } else if (++generator === 0) {
      steps.push(typeof draft.count === "number" ? "positions" : "count");
      named[first.id] = Object.values(draft.identified).filter(Boolean);
    }
  }
  return { steps: [...steps, "review"], pages, values, about };
}

/** Each name generator alone, and the other questions together with their like. */
function runsOf(questions) {
  const runs = [];
  for (const question of questions) {
    const run = runs[runs.length - 1];
    const alike = run && isAboutNamed(run[0]) === isAboutNamed(question);
    if (alike && !asksForNames(run[0]) && !asksForNames(question)) run.push(question);
    else runs.push([question]);
  }
  return runs;
}

function entriesOf(named, test) {
  return Object.keys(named).flatMap((id) => (test(named[id]) ? [[id, true]] : []));
}

export function distinct(people) {
  return people.filter((person, at) => people.findIndex(({ id }) => id === person.id) === at);
}

/** Move the draft on by one step, or back with -1. */
export function turn(draft, by = 1) {
  const { steps } = walk(draft);
  const at = steps.indexOf(draft.step);
  // The step is gone if its person has withdrawn since.
  draft.step = at < 0 ? steps[1] : (steps[at + by] ?? draft.step);
}

/** The indexes of the name generators that are asked. A condition may hide the others. */
export function generatorsAsked(draft) {
  return walk(draft).steps.filter((step) => typeof step === "number");
}

/** What the report gains. Nothing, where the study only asks for names. */
export function ownAnswers(draft) {
  if (allQuestions(draft).every(asksForNames)) return {};
  const { values, about } = walk(draft);
  return draft.assignment.follow_up ? { about } : { values, about };
}
