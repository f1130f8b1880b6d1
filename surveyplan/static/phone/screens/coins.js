// Coins mode: a count, which is locked, and only then the positions to identify.

import { button, field, h, icon } from "../dom.js";
import { isLocked, MOST_CONTACTS, positionsToAsk } from "../draft.js";
import { turn } from "../questions/interview.js";
import { stepButtons } from "../questions/step.js";
import { go } from "../routes.js";
import { personWithId } from "../search/directory.js";
import { westernDigits } from "../search/fold.js";
import { t } from "../words.js";
import {
  actions,
  edit,
  notice,
  outcomeName,
  personCard,
  rowButton,
  savedAsTyped,
} from "./parts.js";
import { languageChoice, wording } from "./wording.js";

function questions(draft) {
  const texts = draft.questionnaire.questions.map(({ text, hint }) => [
 wording("p.question", draft, text), hint && wording("p.muted", draft, hint)]);
  return [languageChoice(draft), texts];
}

function countIn(text) {
  const digits = westernDigits(text).trim();
  return /^\d+$/.test(digits) && Number(digits) <= MOST_CONTACTS ? Number(digits) : null;
}

export function countStep(draft) {
  const settle = (count) =>
    edit(draft, (stored) => {
      // Another tab may have locked it, and shown the positions, since this one was drawn.
      if (!isLocked(stored)) stored.count = count;
      stored.step = isLocked(stored) ? "positions" : "count";
      if (!isLocked(stored)) turn(stored);
    });
  const lock = button("primary", [icon("lock"), t("Lock the count")], () => {
    const n = countIn(box.value);
    if (n === 0) return settle("no_one");
    return (
      confirm(t("Lock the count at {n}? It cannot be changed afterwards.", { n })) && settle(n)
    );
  });
  const range = h("p.problem", t("Type a whole number up to {n}.", { n: MOST_CONTACTS }));
  const check = (text) => {
    lock.disabled = countIn(text) === null;
    range.hidden = !lock.disabled || !text;
  };
  const box = h("input.count", { inputMode: "numeric", ...savedAsTyped(draft, "count", check) });
  check(box.value);
  const back = () => edit(draft, (stored) => stored.step === "count" && turn(stored, -1));
  const choice = (value) => button("", outcomeName(value), () => settle(value));
  return [
    h("h1.step", t("Count")),
    questions(draft),
    h(
      "p.muted",
      t("Ask them to list everyone in order, each person once, without telling you who."),
    ),
    field(t("How many people?"), box),
    range,
    h("div.choices", ["no_one", "dont_know"].map(choice)),
    actions(draft.questionnaire.all_questions && button("", t("Previous"), back), lock),
  ];
}

export function positionsStep(draft) {
  const asked = positionsToAsk(draft);
  const known = draft.assignment.follow_up?.neighbours ?? [];
  const row = (at) => {
    const place = h("span.place", String(at + 1));
    // Those identified last time help the respondent to recall the order.
    if (!asked.includes(at)) {
      const person = known[at] && personWithId(known[at]);
      return person && h("li.row.earlier", place, personCard(person));
    }
    const person = draft.identified[at];
    const blank = person === null ? t("Not identified") : t("Who is number {n}?", { n: at + 1 });
    const content = [place, person ? personCard(person) : h("span.blank", blank), icon("next")];
    return rowButton(content, () => go("visit", draft.person, at));
  };
  return [
    h("h1.step", icon("lock"), t("People counted: {n}", { n: draft.count })),
    questions(draft),
    asked.length
      ? [
          h("p.muted", t("Ask who stands at these places in their list.")),
          h(
            "ol.list",
            Array.from({ length: draft.count }, (_, at) => row(at)),
          ),
        ]
      : notice("good", t("No one needs to be identified this time.")),
    stepButtons(draft, { disabled: asked.some((at) => !(at in draft.identified)) }),
  ];
}
