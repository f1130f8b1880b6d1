// Made-up visits for a team in training. What is entered for them never leaves the phone.

import { MOST_CONTACTS } from "./draft.js";
import { forgetPractice, recall, writeAs } from "./store/device.js";
import { readShelf } from "./store/roster.js";
import { t } from "./words.js";

const VISITS = 6;

/** Put made-up visits on the list. With `afresh`, replace those there and forget their answers. */
export async function makeUpVisits(device, { afresh = false } = {}) {
  const people = await drawPeople();
  await writeAs(device, ["drafts", "reports"], async (stores) => {
    const { state } = stores;
    if (!(await state.get("device")).practice) return;
    if (!afresh && (await state.get("assignments"))?.some((each) => each.practice)) return;
    if (afresh) await forgetPractice(stores);
    state.put(people.map(visitTo), "assignments");
  });
}

/** People of the roster, at random. A study that has yet to list anyone gets invented ones. */
async function drawPeople() {
  const people = [];
  for (const shelf of shuffled(Object.keys((await recall("roster"))?.shelves ?? {}))) {
    if (people.length < VISITS) people.push(...shuffled(await readShelf(shelf)));
  }
  const invented = (_, at) => ({
    id: `new-practice-${at}`,
    name: t("Practice person {n}", { n: at + 1 }),
    site: "",
    attributes: {},
  });
  return people.length ? people.slice(0, VISITS) : Array.from({ length: VISITS }, invented);
}

function visitTo({ id, name, site, attributes }) {
  const positions = [...Array(MOST_CONTACTS).keys()].filter(() => Math.random() < 0.4);
  const visit = { wave: 0, absences: 0, follow_up: null, positions, practice: true };
  return { person: id, name, site, attributes, ...visit };
}

function shuffled(items) {
  const keyed = items.map((item) => [Math.random(), item]);
  return keyed.sort((a, b) => a[0] - b[0]).map(([, item]) => item);
}
