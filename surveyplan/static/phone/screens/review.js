// The last step: look it over, add a note or the location, and put it in the outbox.

import { button, field, h } from "../dom.js";
import { contactsOf, isLocked, outcomeOf } from "../draft.js";
import { turn } from "../questions/interview.js";
import { leave } from "../routes.js";
import { lap } from "../stopwatch.js";
import { discardDraft, finishDraft } from "../store/visits.js";
import { sync } from "../sync/schedule.js";
import { t } from "../words.js";
import { comeBackField } from "./absence.js";
import { locator } from "./locator.js";
import { actions, edit, outcomeName, personCard } from "./parts.js";

export function reviewStep(draft) {
  const people = draft.ending ? [] : contactsOf(draft);
  const oninput = ({ target: { value } }) =>
    edit(draft, (stored) => (stored.note = value), { quiet: true });
  const note = h("textarea", { value: draft.note, oninput, rows: 2, maxLength: 1000, dir: "auto" });
  const saveLocation = (location) => edit(draft, (stored) => (stored.location = location));
  const finish = async () => {
    // The list is read after this write, so it never shows the visit as still to do.
    const saved = finishDraft(draft, lap());
    leave("");
    await saved;
    sync();
  };
  return [
    h("h1.step", t("Check and finish")),
    h("p.question", outcomeName(outcomeOf(draft))),
    !draft.ending && isLocked(draft) && h("p.muted", t("People counted: {n}", { n: draft.count })),
    people.length &&
      h(
        "ol.list",
        people.map((person) => h("li.row", personCard(person))),
      ),
    draft.ending === "absent" && comeBackField(draft),
    draft.questionnaire.ask_location && locator(draft.location, saveLocation),
    field(t("Note (optional)"), note),
    actions(
      button("", t("Previous"), () => goBack(draft)),
      button("primary", t("Finish"), finish),
    ),
  ];
}

function goBack(draft) {
  if (draft.step === null && !draft.supersedes) return discardDraft(draft);
  return edit(draft, (stored) => {
    if (stored.ending) stored.ending = null;
    else if (stored.step === "review") turn(stored, -1);
  });
}
