// One visit: the doorstep, consent, and the way through the interview's steps.

import { button, h } from "../dom.js";
import { contactsOf } from "../draft.js";
import { turn } from "../questions/interview.js";
import { ownStep } from "../questions/step.js";
import { leave } from "../routes.js";
import { directory } from "../search/directory.js";
import { beginVisit, canDiscard, discardDraft } from "../store/visits.js";
import { t } from "../words.js";
import { visitsOf } from "../worklist.js";
import { absenceBadges, lastNote, sameVisitHint } from "./absence.js";
import { countStep, positionsStep } from "./coins.js";
import { directions } from "./directions.js";
import { findScreen } from "./find.js";
import { questionStep } from "./names.js";
import { actions, edit, nameOf, notice, outcomeName, personCard, respondent } from "./parts.js";
import { reviewStep } from "./review.js";
import { languageChoice, wording } from "./wording.js";

/** With `slot`, the search for someone to put at that question or position. */
export function visitScreen(phone, person, slot) {
  const visit = visitsOf(phone).find((each) => each.assignment.person === person);
  if (!visit) return { place: "closed", title: "", back: [""], shows: null, build: closed };
  const { assignment, draft } = visit;
  const frame = { title: nameOf(respondent(assignment)), back: [""], draft };
  const search = draft && slot !== undefined && findScreen(phone, draft, Number(slot));
  if (search) return { ...frame, back: ["visit", person], ...search };
  const step = draft?.ending ? "review" : (draft?.step ?? "door");
  // Typing changes these, and must not redraw the box that is being typed in.
  const steady = {
    ...draft,
    typing: null,
    note: null,
    milliseconds: null,
    values: null,
    about: null,
  };
  const shows = step === "door" ? [visit, directory.version] : steady;
  const build = () => (step === "door" ? door(visit) : [stepOf(draft, step), waysOut(draft, step)]);
  return { ...frame, place: `visit ${person} ${step}`, shows, build };
}

function stepOf(draft, step) {
  const steps = { consent, count: countStep, positions: positionsStep, review: reviewStep };
  return (typeof step === "number" ? questionStep : (steps[step] ?? ownStep))(draft);
}

function closed() {
  const text = t("This visit is finished, or is no longer on your list.");
  return [notice("plain", text), actions(button("primary", t("Today"), () => leave("")))];
}

function door(visit) {
  const { assignment, draft } = visit;
  const set = (fields) =>
    draft ? edit(draft, (stored) => Object.assign(stored, fields)) : beginVisit(assignment, fields);
  const ending = (outcome) => button("", outcomeName(outcome), () => set({ ending: outcome }));
  const person = respondent(assignment);
  const badge = absenceBadges(visit);
  return [
    h(person.photo ? "div.card.portrait" : "div.card", personCard(person, { badge })),
    lastNote(visit),
    assignment.follow_up &&
      notice("plain", t("Interviewed before. A few more of their contacts are needed.")),
    draft?.supersedes ? earlierAnswers(draft) : directions(person),
    button("primary", t("Start interview"), () => set({ step: "consent" })),
    h("h2", t("No interview?")),
    h("div.choices", ["absent", "refused", "moved_or_died"].map(ending)),
    sameVisitHint(visit),
    draft && button("quiet", t("Cancel"), () => discard(draft)),
  ];
}

function earlierAnswers(draft) {
  const rows = contactsOf(draft).map((person) => h("li.row", personCard(person)));
  return [
    notice("plain", t("Your earlier answers are filled in. Change only what was wrong.")),
    rows.length && h("ol.list", rows),
  ];
}

function consent(draft) {
  const agree = (stored) => {
    stored.consent = true;
    if (stored.step === "consent") turn(stored);
  };
  return [
    h("h1.step", t("Consent")),
    languageChoice(draft),
    h("div.card", wording("p.consent", draft, draft.questionnaire.consent)),
    actions(
      button("", t("Does not agree"), () => refuse(draft)),
      button("primary", t("Agrees"), () => edit(draft, agree)),
    ),
  ];
}

function refuse(draft) {
  return edit(draft, (stored) => (stored.ending = "refused"));
}

async function discard(draft) {
  leave("");
  await discardDraft(draft);
}

function waysOut(draft, step) {
  if (draft.ending) return null;
  const sure = () => confirm(t("Delete the answers given so far?")) && discard(draft);
  return h(
    "details.ways-out",
    h("summary", t("Stop this interview")),
    h(
      "div.stack",
      step !== "consent" && button("", t("They refuse to go on"), () => refuse(draft)),
      canDiscard(draft) && button("danger", t("Discard and start again later"), sure),
    ),
  );
}
