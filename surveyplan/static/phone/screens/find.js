// Searching the roster for someone who was named.

import { button, fill, h, icon } from "../dom.js";
import { positionsToAsk } from "../draft.js";
import { leave } from "../routes.js";
import { directory, findPeople } from "../search/directory.js";
import { addedHere } from "../store/visits.js";
import { t } from "../words.js";
import { addForm } from "./add.js";
import { edit, personCard, savedAsTyped } from "./parts.js";

const SHOWN = 15;
let showAgain = () => {};

/** `slot` is a question's index or a position. Null if the draft is not asking about it. */
export function findScreen(phone, draft, slot) {
  const asking = draft.step === "positions" ? positionsToAsk(draft) : [draft.step];
  if (draft.ending || !asking.includes(slot)) return null;
  let chosen = false;
  const choose = async (person) => {
    if (chosen) return;
    chosen = true;
    try {
      await edit(draft, (stored) => put(stored, slot, person), { quiet: true });
    } catch (error) {
      chosen = false;
      throw error;
    }
    leave("visit", draft.person);
  };
  const place = `find ${draft.uuid} ${slot}`;
  if (draft.typing.adding) {
    return { place: `${place} add`, shows: null, build: () => addForm(phone, draft, choose) };
  }
  const build = () => searchBox(draft, slot, addedHere(phone), choose);
  return { place, shows: taken(draft, slot), build, update: () => showAgain() };
}

/** The ids that cannot be named here, since they have been already. */
function taken(draft, slot) {
  if (draft.mode !== "coins") return draft.answers[slot].people.map((person) => person.id);
  const others = Object.entries(draft.identified).filter(([at]) => Number(at) !== slot);
  const earlier = draft.assignment.follow_up?.neighbours ?? [];
  return [...earlier, ...others.map(([, person]) => person?.id)];
}

function put(draft, slot, person) {
  draft.typing = {};
  if (person && taken(draft, slot).includes(person.id)) return;
  if (draft.mode === "coins") draft.identified[slot] = person;
  else draft.answers[slot] = { status: null, people: [...draft.answers[slot].people, person] };
}

function searchBox(draft, slot, added, choose) {
  const results = h("div.results");
  const named = taken(draft, slot);
  const row = (person) => {
    const bar =
      (person.id === draft.person && t("The respondent")) ||
      (named.includes(person.id) && t("Already named"));
    const card = personCard(person, { badge: bar && h("span.badge", bar) });
    return h(
      "li",
      button("row", card, () => choose(person), { disabled: Boolean(bar) }),
    );
  };
  const startAdding = () =>
    edit(draft, ({ typing }) => Object.assign(typing, { adding: true, name: box.value.trim() }));
  // Offered only after a search, so that no one on the roster is added for want of looking.
  const add = button("invite", [icon("add"), t("Not on the roster? Add them")], startAdding);
  let version;
  const show = (query) => {
    version = directory.version;
    add.hidden = !query.trim() || !directory.ready;
    if (!directory.ready) return fill(results, h("p.muted", t("Opening the roster…")));
    const { people, more } = findPeople(query, {
      added,
      site: draft.assignment.site,
      limit: SHOWN,
    });
    const hint = !query.trim()
      ? t("Type any parts of the name, a nickname or the household.")
      : (more && t("There are more. Type more of the name.")) ||
        (!people.length && t("No one found."));
    fill(results, people.length && h("ul.list", people.map(row)), hint && h("p.muted", hint));
  };
  const label =
    draft.mode === "coins" ? t("Who is number {n}?", { n: slot + 1 }) : t("Search the roster");
  const box = h("input", {
    type: "search",
    dir: "auto",
    autofocus: true,
    autocomplete: "off",
    spellcheck: false,
    maxLength: 100,
    placeholder: label,
    "aria-label": label,
    ...savedAsTyped(draft, "query", show),
  });
  show(box.value);
  showAgain = () => version === directory.version || show(box.value);
  return [
    h("div.search", box),
    results,
    add,
    draft.mode === "coins" && button("quiet", t("They cannot say who"), () => choose(null)),
  ];
}
