// One visit: the doorstep, the text that is read out, and the questions.

import { button, field, h } from "../dom.js";
import { questionForm } from "../questions/form.js";
import { leave } from "../routes.js";
import { absenceBadges, comeBackBox, lastNote } from "../screens/absence.js";
import { directions } from "../screens/directions.js";
import { actions, nameOf, notice, outcomeName, personCard, respondent } from "../screens/parts.js";
import { languageChoice, wording } from "../screens/wording.js";
import { directory } from "../search/directory.js";
import { sync } from "../sync/schedule.js";
import { t } from "../words.js";
import { begin, change, discard, finish, toDo } from "./store.js";

const STEPS = { consent, questions };

export function purposeName(kind) {
  return kind === "invitation" ? t("Invitation") : t("Programme follow-up");
}

export function endingName(outcome) {
  return { complete: t("Answered"), not_found: t("Not found") }[outcome] ?? outcomeName(outcome);
}

export function callScreen(phone, id) {
  const call = toDo(phone).find(({ assignment }) => String(assignment.id) === id);
  if (!call) return { place: "closed", title: "", back: [""], shows: null, build: closed };
  const { assignment, draft } = call;
  const step = draft?.step ?? "door";
  return {
    title: nameOf(respondent(assignment)),
    back: [""],
    draft,
    place: `call ${id} ${step}`,
    // Without the answers: typing must not redraw the box that is being typed in.
    shows: step === "door" ? [call, directory.version] : [draft.uuid, draft.language],
    build: () => (step === "door" ? door(phone, call) : (STEPS[step] ?? ending)(phone, draft)),
  };
}

function closed() {
  const text = t("This visit is finished, or is no longer on your list.");
  return [notice("plain", text), actions(button("primary", t("Today"), () => leave("")))];
}

function door(phone, call) {
  const { assignment, form, draft } = call;
  const person = respondent(assignment);
  const to = (step) => () => begin(phone, call, step);
  const cancel = async () => {
    leave("");
    await discard(phone, draft);
  };
  return [
    h("h1.step", purposeName(form.kind)),
    h("div.card.portrait", personCard(person, { badge: absenceBadges(call) })),
    directions(person),
    lastNote(call),
    button("primary", t("Start"), to("consent")),
    h("h2", t("Cannot ask them?")),
    h(
      "div.choices",
      ["absent", "not_found", "moved_or_died"].map((end) => button("", endingName(end), to(end))),
    ),
    draft && button("quiet", t("Cancel"), cancel),
  ];
}

function consent(phone, draft) {
  const { questionnaire } = draft.form;
  const spoken = { questionnaire, language: draft.language };
  return [
    h("h1.step", t("Consent")),
    languageChoice(spoken, (language) => change(phone, draft, { language })),
    h("div.card", wording("p.consent", spoken, questionnaire.consent)),
    backTo(phone, draft, "door"),
    actions(
      button("", t("Does not agree"), () => change(phone, draft, { step: "refused" })),
      button("primary", t("Agrees"), () => change(phone, draft, { step: "questions" })),
    ),
  ];
}

function questions(phone, draft) {
  const { languages, questions } = draft.form.questionnaire;
  const form = questionForm({
    questions,
    language: languages.find(({ code }) => code === draft.language),
    values: draft.values,
    onChange: (values) => change(phone, draft, { values }, { quiet: true }),
    respondent: { id: draft.visit.person, site: draft.visit.site },
  });
  const done = () => form.check() && send(phone, draft, "complete");
  return [
    h("h1.step", purposeName(draft.form.kind)),
    form.element,
    actions(backTo(phone, draft, "consent", ""), button("primary", t("Finish"), done)),
  ];
}

/** Where the step is an outcome with no answers. */
function ending(phone, draft) {
  const save = (fields) => change(phone, draft, fields, { quiet: true });
  const oninput = ({ target }) => save({ note: target.value });
  return [
    h("h1.step", endingName(draft.step)),
    draft.step === "absent" && comeBackBox(draft.comeBack, (comeBack) => save({ comeBack })),
    field(t("Note"), h("textarea", { value: draft.note, oninput, dir: "auto", maxLength: 1000 })),
    actions(
      backTo(phone, draft, "door", ""),
      button("primary", t("Finish"), () => send(phone, draft, draft.step)),
    ),
  ];
}

function backTo(phone, draft, step, kind = "quiet") {
  return button(kind, t("Back"), () => change(phone, draft, { step }));
}

async function send(phone, draft, outcome) {
  await finish(phone, draft, outcome);
  leave("");
  sync();
}
