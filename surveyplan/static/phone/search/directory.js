// The roster in memory, kept in step with the database a shelf at a time.

import { readShelf } from "../store/roster.js";
import { search, searchable } from "./match.js";

const shelves = new Map();
const byId = new Map();
let wanted = {};
let loading = false;

/** `version` rises whenever the people change. */
export const directory = { version: 0, ready: false };

/** Catch up with `held`, the stored roster's list of shelves. Resolves to true if it had to. */
export async function loadDirectory(held) {
  wanted = held?.shelves ?? {};
  if (loading || (directory.ready && staleShelf() === undefined)) return false;
  loading = true;
  try {
    for (let key = staleShelf(); key !== undefined; key = staleShelf()) {
      const stamp = wanted[key]?.stamp;
      const people = stamp ? await readShelf(key) : [];
      for (const person of shelves.get(key)?.people ?? []) {
        if (byId.get(person.id) === person) byId.delete(person.id);
      }
      for (const person of people) byId.set(person.id, person);
      if (stamp) shelves.set(key, { stamp, ...searchable(people) });
      else shelves.delete(key);
    }
  } finally {
    loading = false;
  }
  // A search that has not run yet is not compiled, and would hold up the first keystrokes.
  if (!directory.ready) {
    for (const query of ["a", "amina oke 1"]) findPeople(query, { added: [], site: "", limit: 1 });
  }
  directory.version += 1;
  directory.ready = true;
  return true;
}

function staleShelf() {
  const keys = [...shelves.keys(), ...Object.keys(wanted)];
  return keys.find((key) => shelves.get(key)?.stamp !== wanted[key]?.stamp);
}

export function personWithId(id) {
  return byId.get(id);
}

/** Search the roster and the people `added` on this phone. Those at `site` come first. */
export function findPeople(query, { added, site, limit }) {
  const unlisted = searchable(added.filter((person) => !byId.has(person.id)));
  return search([unlisted, ...shelves.values()], query, { site, limit });
}

let homes = { version: null };

/** The people whose home is known, by site. */
export function homesBySite() {
  if (homes.version !== directory.version) {
    const sites = new Map();
    for (const person of byId.values()) {
      if (!person.home) continue;
      if (!sites.has(person.site)) sites.set(person.site, []);
      sites.get(person.site).push(person);
    }
    homes = { version: directory.version, sites };
  }
  return homes.sites;
}

export function knownSites() {
  return [...new Set(Array.from(byId.values(), (person) => person.site))].sort();
}
