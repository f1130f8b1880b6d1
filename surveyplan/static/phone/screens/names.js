// Names mode: each question in turn, with everyone who is named identified.

import { button, h, icon } from "../dom.js";
import { go } from "../routes.js";
import { t } from "../words.js";
import { actions, edit, iconButton, nameOf, outcomeName, personCard } from "./parts.js";
import { languageChoice, wording } from "./wording.js";

export function questionStep(draft) {
  const at = draft.step;
  const { questions } = draft.questionnaire;
  const { people, status } = draft.answers[at];
  const turnTo = (step) => () => edit(draft, (stored) => (stored.step = step));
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
    h("h1.step", t("Question {n} of {total}", { n: at + 1, total: questions.length })),
    languageChoice(draft),
    wording("p.question", draft, questions[at].text),
    people.length && h("ol.list", people.map(row)),
    button("invite", [icon("add"), t("Name a person")], () => go("visit", draft.person, at)),
    !people.length && h("div.choices", ["no_one", "dont_know", "refused"].map(choice)),
    actions(
      button("", t("Previous"), turnTo(at ? at - 1 : "consent")),
      button("primary", t("Next"), turnTo(at + 1 < questions.length ? at + 1 : "review"), {
        disabled: !people.length && !status,
      }),
    ),
  ];
}
