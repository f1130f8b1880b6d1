// Names mode: each question in turn, with everyone who is named identified.

import { button, h, icon } from "../dom.js";
import { distinct, generatorsAsked } from "../questions/interview.js";
import { stepButtons } from "../questions/step.js";
import { go } from "../routes.js";
import { t } from "../words.js";
import { edit, iconButton, nameOf, notice, outcomeName, personCard, rowButton } from "./parts.js";
import { languageChoice, wording } from "./wording.js";

export function questionStep(draft) {
  const at = draft.step;
  const { text, hint, limit = Infinity } = draft.questionnaire.questions[at];
  const { people, status } = draft.answers[at];
  const asked = generatorsAsked(draft);
  const full = people.length >= limit;
  const row = (person, place) => {
    const remove = ({ answers }) => {
      answers[at].people = answers[at].people.filter((each) => each.id !== person.id);
    };
    const label = t("Remove {name}", { name: nameOf(person) });
    const cross = iconButton("close", label, () => edit(draft, remove));
    return h("li.row", h("span.place", String(place + 1)), personCard(person), cross);
  };
  const choice = (value) => {
    const choose = () => edit(draft, ({ answers }) => (answers[at].status = value));
    return button("", outcomeName(value), choose, { "aria-pressed": status === value });
  };
  return [
    h("h1.step", t("Question {n} of {total}", { n: asked.indexOf(at) + 1, total: asked.length })),
    languageChoice(draft),
    wording("p.question", draft, text),
    hint && wording("p.muted", draft, hint),
    people.length && h("ol.list", people.map(row)),
    full
      ? notice("plain", t("Names to take, at most: {n}", { n: limit }))
      : button("invite", [icon("add"), t("Name a person")], () => go("visit", draft.person, at)),
    !people.length && h("div.choices", ["no_one", "dont_know", "refused"].map(choice)),
    !full && namedElsewhere(draft, asked, limit),
    stepButtons(draft, { disabled: !people.length && !status }),
  ];
}

/** Those named under the other questions, who can be named here with one tap. */
function namedElsewhere(draft, asked, limit) {
  const at = draft.step;
  const lacks = ({ people }, person) => !people.some(({ id }) => id === person.id);
  const offered = distinct(asked.flatMap((other) => draft.answers[other].people)).filter(
    (person) => lacks(draft.answers[at], person) && !person.gone,
  );
  const row = (person) => {
    const add = ({ answers }) => {
      const { people } = answers[at];
      if (lacks(answers[at], person) && people.length < limit) {
        answers[at] = { status: null, people: [...people, person] };
      }
    };
    return rowButton([personCard(person), icon("add")], () => edit(draft, add));
  };
  return (
    offered.length && [h("h2", t("Named before. Tap any who are named again.")), h("ul.list.offered", offered.map(row))]
  );
}
