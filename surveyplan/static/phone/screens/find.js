// Searching the roster for someone who was named.

import { button, h, icon } from "../dom.js";
import { positionsToAsk } from "../draft.js";
import { leave } from "../routes.js";
import { directory, findPeople } from "../search/directory.js";
import { addedHere } from "../store/visits.js";
import { t } from "../words.js";
import { addForm } from "./add.js";
import { edit, personCard, rowButton, savedAsTyped } from "./parts.js";

// What fits above the keyboard: drawing rows costs a slow phone more than finding them.
const AT_FIRST = 4;
const MORE = 20;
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
  const [list, hint] = [h("ul.list.results"), h("p.muted", { role: "status" })];
  const named = taken(draft, slot);
  const row = (person) => {
    const bar =
      (person.id === draft.person && t("The respondent")) ||
      (named.includes(person.id) && t("Already named"));
    const card = personCard(person, { badge: bar && h("span.badge", bar) });
    return rowButton(card, () => choose(person), { disabled: Boolean(bar) });
  };
  const startAdding = () =>
    edit(draft, ({ typing }) => Object.assign(typing, { adding: true, name: box.value.trim() }));
  // Offered only after a search, so that no one on the roster is added for want of looking.
  const add = button("invite", [icon("add"), t("Not on the roster? Add them")], startAdding);
  const showMore = button("quiet", t("Show more"), () => show(box.value, rows.size + MORE));
  let rows = new Map();
  let version;
  const show = (query, limit = AT_FIRST) => {
    version = directory.version;
    const searched = directory.ready ? query.trim() : "";
    const { people, more } = findPeople(searched, { added, site: draft.assignment.site, limit });
    // Rows that stay are kept, so that their photos do not blink at each keystroke.
    rows = new Map(people.map((person) => [person, rows.get(person) ?? row(person)]));
    arrange(list, [...rows.values()]);
    hint.textContent = hintFor(searched);
    list.hidden = !people.length;
    hint.hidden = people.length > 0;
    showMore.hidden = !more;
    add.hidden = !searched;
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
    list,
    hint,
    showMore,
    add,
    draft.mode === "coins" && button("quiet", t("They cannot say who"), () => choose(null)),
  ];
}

function hintFor(query) {
  if (!directory.ready) return t("Opening the roster…");
  return query ? t("No one found.") : t("Type any parts of the name, a nickname or the household.");
}

/** Make `rows` the list's children, without moving those that are in place. */
function arrange(list, rows) {
  for (const child of [...list.children]) if (!rows.includes(child)) child.remove();
  rows.forEach((row, at) => {
    if (list.children[at] !== row) list.insertBefore(row, list.children[at] ?? null);
  });
}
