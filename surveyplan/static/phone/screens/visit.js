// One visit: the doorstep, consent, and the way through the interview's steps.

import { button, h } from "../dom.js";
import { isLocked } from "../draft.js";
import { leave } from "../routes.js";
import { directory } from "../search/directory.js";
import { beginVisit, canDiscard, discardDraft, visitsOf } from "../store/visits.js";
import { t } from "../words.js";
import { countStep, positionsStep } from "./coins.js";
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
  // Typing changes these three, and must not redraw the box that is being typed in.
  const steady = { ...draft, typing: null, note: null, milliseconds: null };
  const shows = step === "door" ? [visit, directory.version] : steady;
  const build = () => (step === "door" ? door(visit) : [stepOf(draft, step), waysOut(draft, step)]);
  return { ...frame, place: `visit ${person} ${step}`, shows, build };
}

function stepOf(draft, step) {
  const steps = { consent, count: countStep, positions: positionsStep, review: reviewStep };
  return (steps[step] ?? questionStep)(draft);
}

function closed() {
  const text = t("This visit is finished, or is no longer on your list.");
  return [notice("plain", text), actions(button("primary", t("Today"), () => leave("")))];
}

function door({ assignment, draft, absences }) {
  const set = (fields) =>
    draft ? edit(draft, (stored) => Object.assign(stored, fields)) : beginVisit(assignment, fields);
  const ending = (outcome) => button("", outcomeName(outcome), () => set({ ending: outcome }));
  const badge = absences && h("span.badge.warn", t("Absent: {n}", { n: absences }));
  return [
    h("div.card.portrait", personCard(respondent(assignment), { badge })),
    assignment.follow_up &&
      notice("plain", t("Interviewed before. A few more of their contacts are needed.")),
    draft?.supersedes && notice("plain", t("This will replace your earlier report.")),
    button("primary", t("Start interview"), () => set({ step: "consent" })),
    h("h2", t("No interview?")),
    h("div.choices", ["absent", "refused", "moved_or_died"].map(ending)),
    draft && button("quiet", t("Cancel"), () => discard(draft)),
  ];
}

function consent(draft) {
  const agree = (stored) => {
    stored.consent = true;
    stored.step = stored.mode !== "coins" ? 0 : isLocked(stored) ? "positions" : "count";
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
