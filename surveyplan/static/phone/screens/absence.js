// Someone who was not at home: when to come back, and what was noted last time.

import { button, field, h } from "../dom.js";
import { spoken, t } from "../words.js";
import { isAnotherVisit } from "../worklist.js";
import { edit, notice } from "./parts.js";

const HOUR = 3600_000;

export function comeBackField(draft) {
  const save = (text) => edit(draft, (stored) => (stored.typing.comeBack = text), { quiet: true });
  return comeBackBox(draft.typing.comeBack, save);
}

/** The box keeps the phone's own time, as "2026-03-01T17:00". */
export function comeBackBox(value = "", save) {
  const box = h("input", { type: "datetime-local", value, oninput: () => save(box.value) });
  const chip = ([label, time]) =>
    button("chip", label, () => {
      box.value = new Date(time - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
      return save(box.value);
    });
  const now = new Date();
  const at = (days, hour) =>
    new Date(now.getFullYear(), now.getMonth(), now.getDate() + days, hour);
  const usual = [
    [t("In two hours"), new Date(now.getTime() + 2 * HOUR)],
    now.getHours() < 16 && [t("This evening"), at(0, 18)],
    [t("Tomorrow morning"), at(1, 9)],
  ];
  return [
    field(t("When to come back (optional)"), box),
    h("div.chips", usual.filter(Boolean).map(chip)),
  ];
}

export function isDue({ comeBack }) {
  return Boolean(comeBack) && new Date(comeBack) <= new Date();
}

export function absenceBadges(visit) {
  const { absences, comeBack } = visit;
  const format = { day: "numeric", month: "short", hour: "numeric", minute: "2-digit" };
  const time = comeBack && new Date(comeBack).toLocaleString(spoken(), format);
  return [
    absences && h("span.badge.warn", t("Absent: {n}", { n: absences })),
    time && h(isDue(visit) ? "span.badge.good" : "span.badge", t("Come back {time}", { time })),
  ];
}

export function lastNote({ note }) {
  return (
    note &&
    notice("warn", h("div", h("span.details", t("Note from the last visit")), h("bdi", note)))
  );
}

export function sameVisitHint(visit) {
  const text = t("Absent again within an hour counts as the same visit.");
  return !isAnotherVisit(visit, Date.now()) && h("p.muted", text);
}
