// Which questions are asked, and which answers are sound. studies/questions/values.py is the same.

import { t } from "../words.js";
import { KINDS } from "./kinds.js";

/** A question may have an id, such as "constructor", that every object answers to. */
export function own(object, key) {
  return object && Object.prototype.hasOwnProperty.call(object, key) ? object[key] : undefined;
}

function isBlank(value) {
  return String(value ?? "").trim() === "";
}

function holds({ any_of: wanted, min, max }, value) {
  if (isBlank(value)) return false;
  if (wanted) return [value].flat().some((each) => wanted.includes(each));
  return !(value < min || value > max);
}

export function isShown({ when = [] }, values) {
  return when.every((condition) => holds(condition, own(values, condition.question)));
}

/** `known` holds other answers that conditions may refer to. `shown` lists question ids. */
export function readValues(questions, given, known = {}) {
  const [values, problems, shown] = [{}, {}, []];
  for (const question of questions) {
    if (!isShown(question, { ...known, ...values })) continue;
    const [kind, answer] = [KINDS[question.type], own(given, question.id)];
    shown.push(question.id);
    if (!kind) continue;
    const value = isBlank(answer) ? null : kind.read(question, answer);
    if (value === undefined) problems[question.id] = kind.wanted(question);
    else if (value !== null) values[question.id] = value;
    else if (question.required) problems[question.id] = t("This needs an answer.");
  }
  return { values, problems, shown };
}

/** The answers as a report holds them: without those that are hidden, empty or unsound. */
export function answersTo(questions, given, known) {
  return readValues(questions, given, known).values;
}
