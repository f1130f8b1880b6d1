// The screen of an interview that shows the study's own questions.

import { button, h } from "../dom.js";
import { actions, edit, personCard } from "../screens/parts.js";
import { languageChoice } from "../screens/wording.js";
import { t } from "../words.js";
import { questionForm } from "./form.js";
import { turn, walk } from "./interview.js";
import { own } from "./rules.js";

export function ownStep(draft) {
  const { steps, pages } = walk(draft);
  const { questions = [], known, person } = pages[draft.step] ?? {};
  const onChange = (values) => {
    const save = (stored) => {
      if (person) stored.about = { ...stored.about, [person.id]: values };
      else stored.values = { ...stored.values, ...values };
    };
    edit(draft, save, { quiet: true });
  };
  const form = questionForm({
    questions,
    known,
    onChange,
    language: draft.questionnaire.languages.find(({ code }) => code === draft.language),
    values: person ? own(draft.about, person.id) : draft.values,
  });
  const people = steps.filter((step) => String(step).startsWith("about:"));
  const place = { n: people.indexOf(draft.step) + 1, total: people.length };
  return [
    h("h1.step", person ? t("About person {n} of {total}", place) : t("Questions")),
    languageChoice(draft),
    person && h("div.list", h("div.row", personCard(person))),
    form.element,
    stepButtons(draft, { check: form.check }),
  ];
}

/** Previous and Next. Each applies only to the step that was on show when it was tapped. */
export function stepButtons(draft, { check = () => true, disabled = false }) {
  const go = (by) => edit(draft, (stored) => stored.step === draft.step && turn(stored, by));
  return actions(
    button("", t("Previous"), () => go(-1)),
    button("primary", t("Next"), () => check() && go(1), { disabled }),
  );
}
