// Pieces that several screens use.

import { button, field, h, icon } from "../dom.js";
import { personWithId } from "../search/directory.js";
import { wasAdded } from "../search/match.js";
import { lap } from "../stopwatch.js";
import { remember } from "../store/device.js";
import { readPhoto } from "../store/roster.js";
import { editDraft } from "../store/visits.js";
import { isolated, LANGUAGES, spoken, t } from "../words.js";

export function outcomeName(outcome) {
  return {
    complete: t("Interviewed"),
    no_one: t("No one"),
    dont_know: t("Don’t know"),
    refused: t("Refused"),
    absent: t("Absent"),
    moved_or_died: t("Moved or died"),
  }[outcome];
}

/** The person whom an assignment is for, who may live outside this phone's sites. */
export function respondent({ person, name, site, attributes, named_by: namer }) {
  return { ...(personWithId(person) ?? { id: person, name, site, attributes }), namer };
}

export function nameOf(person) {
  return person.gone ? t("No longer on this phone’s roster") : person.name || person.id;
}

/** A face, a name, and the details that tell namesakes apart. */
export function personCard(person, { site = true, badge = null } = {}) {
  const { aliases, household, age, gender } = person.attributes;
  const details = [
    age && t("Age {age}", { age }),
    gender,
    household && t("Household {household}", { household }),
    site && person.site,
    originOf(person),
  ].filter(Boolean);
  return h(
    "span.person",
    face(person),
    h(
      "span.about",
      h("strong", h("bdi", nameOf(person))),
      aliases && h("span.aliases", h("bdi", aliases)),
      h("span.details", details.map(isolated).join(" · ")),
      badge,
    ),
  );
}

/** The roster's id. Someone added in an interview has a made-up one, which would help no one. */
function originOf(person) {
  const namer = person.namer?.name ? person.namer : personWithId(person.named_by);
  if (namer) return t("Named by {name}", { name: nameOf(namer) });
  if (person.added) return t("Added here");
  return wasAdded(person) ? t("Not on the first roster") : person.name && person.id;
}

function face(person) {
  const [initial = ""] = nameOf(person).toUpperCase();
  const element = h("span.face", { "aria-hidden": "true" }, initial);
  if (person.photo) {
    readPhoto(person).then((bytes) => {
      if (!bytes) return;
      const src = URL.createObjectURL(new Blob([bytes], { type: "image/jpeg" }));
      element.replaceChildren(h("img", { src, alt: "", onload: () => URL.revokeObjectURL(src) }));
    });
  }
  return element;
}

export function rowButton(...parts) {
  return h("li", button("row", ...parts));
}

export function iconButton(name, label, action) {
  return button("round", icon(name), action, { "aria-label": label });
}

export function notice(tone, ...content) {
  return h(`div.notice.${tone}`, content);
}

/** The step's main buttons, which stay within reach of a thumb. */
export function actions(...buttons) {
  return h("div.actions", buttons);
}

/** Save a change to the draft, with the time spent since the last one. */
export function edit(draft, change, options) {
  const spent = lap();
  const timed = (stored) => {
    stored.milliseconds += spent;
    change(stored);
  };
  return editDraft(draft, timed, options);
}

/** Properties for a box whose text is saved at every keystroke, under `draft.typing[key]`. */
export function savedAsTyped(draft, key, afterwards = () => {}) {
  const oninput = ({ target: { value } }) => {
    edit(draft, (stored) => (stored.typing[key] = value), { quiet: true });
    afterwards(value);
  };
  return { value: draft.typing[key] ?? "", oninput };
}

export function appLanguageField() {
  const options = Object.entries(LANGUAGES).map(([value, { name }]) =>
    h("option", { value }, name),
  );
  const onchange = ({ target }) => remember("language", target.value);
  return [
    field(t("Language of the app"), h("select", { value: spoken(), onchange }, options)),
    spoken() !== "en" && h("p.details", t("Translated by an AI model. It may contain mistakes.")),
  ];
}
