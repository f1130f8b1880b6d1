// The roster, kept in shelves of consecutive person numbers. A record for each person would take
// a slow phone many seconds to read, and one record for all would be rewritten at every sync.

import { newUuid } from "../ids.js";
import { read } from "./database.js";
import { writeAs } from "./device.js";

const SHELF = 512;
const shelfOf = (number) => Math.floor(number / SHELF);

/** Store a page of changes with its cursor, so that a broken download resumes where it stopped. */
export function applyRosterPage(device, page) {
  return writeAs(device, ["roster", "photos"], async ({ state, roster, photos }) => {
    if (page.restart) roster.clear();
    // Each shelf has a stamp that changes with it, which tells a tab what to read again.
    const held = (!page.restart && (await state.get("roster"))) || { shelves: {}, photosDue: true };
    const changes = new Map();
    const note = (number, person) => {
      if (!changes.has(shelfOf(number))) changes.set(shelfOf(number), []);
      changes.get(shelfOf(number)).push([number, person]);
    };
    for (const person of page.people) note(person.number, person);
    for (const number of page.gone) if (held.shelves[shelfOf(number)]) note(number, null);
    for (const [shelf, entries] of changes) {
      const people = new Map(((await roster.get(shelf)) ?? []).map((p) => [p.number, p]));
      for (const [number, person] of entries) {
        const photo = people.get(number)?.photo;
        if (photo && photo !== person?.photo) photos.delete([number, photo]);
        if (person?.photo && photo !== person.photo) held.photosDue = true;
        if (person) people.set(number, person);
        else people.delete(number);
      }
      roster.put([...people.values()], shelf);
      held.shelves[shelf] = { stamp: newUuid(), size: people.size };
    }
    state.put({ ...held, cursor: page.cursor, complete: !page.more }, "roster");
  });
}

export function rosterSize(held) {
  return Object.values(held?.shelves ?? {}).reduce((sum, shelf) => sum + shelf.size, 0);
}

export async function readShelf(shelf) {
  return (await read(["roster"], ({ roster }) => roster.get(Number(shelf)))) ?? [];
}

/** The JPEG's bytes, or undefined while it has not been downloaded. */
export function readPhoto(person) {
  return read(["photos"], ({ photos }) => photos.get([person.number, person.photo]));
}
