// One visit, offline: the server gives this phone an allowance for each site, and the phone works
// through it by laying its own reports over what the server knew.

import { personWithId } from "../search/directory.js";
import { nextVisits, startingPeople } from "./rule.js";

export const ANSWERED = ["complete", "no_one"];

/**
 * What to add to `visits`, this site's list so far: `{ assignments, lead, toCome }`. `records` are
 * this enumerator's interviews there. `kept` are leads chosen before, which stay until reported.
 */
export function ownVisits(allowance, visits, records, kept) {
  const site = asItStands(allowance, visits, records);
  let places = placesLeft(allowance, site);
  const chosen = [];
  const choose = (ids) => {
    const fitting = ids.slice(0, Math.max(places, 0));
    chosen.push(...fitting);
    for (const id of fitting) site.open.add(id);
    places -= fitting.length;
    return fitting[0];
  };
  const isFree = (id) => ![site.done, site.open, site.lost].some((people) => people.has(id));
  let lead = choose(kept.filter((id) => site.order.includes(id) && isFree(id)));
  choose(startingPeople(site));
  const waits = (visit) => visit.absences || visit.draft?.supersedes;
  if (!chosen.length && visits.every(waits)) lead = choose(nextVisits(site, 1));
  return {
    assignments: chosen.map((id) => assignmentFor(personWithId(id), allowance.coins?.[id])),
    lead,
    toCome: Math.max(0, Math.min(places, site.order.filter(isFree).length)),
  };
}

function asItStands(allowance, visits, records) {
  const [done, open, lost] = ["done", "open", "lost"].map((key) => new Set(allowance[key]));
  const move = (id, to) => {
    for (const people of [done, open, lost]) people.delete(id);
    to.add(id);
  };
  const livesHere = (id) => personWithId(id)?.site === allowance.site;
  const answers = [...allowance.answers];
  const unsettled = records.filter((record) => record.state !== "settled");
  for (const record of new Map(unsettled.map((each) => [each.person, each])).values()) {
    // The server's lists name no respondent, so the one that is corrected is known by its content.
    const sent = records.filter((each) => each.person === record.person && each.earlier).pop();
    const replaced = listOf(sent?.earlier ?? record.report).filter(livesHere);
    const at = done.has(record.person) ? answers.findIndex((l) => sameMembers(l, replaced)) : -1;
    if (at >= 0) answers.splice(at, 1);
    const answered = ANSWERED.includes(record.outcome);
    if (answered) answers.push(listOf(record.report).filter(livesHere));
    // Someone found absent who is still to be visited is opened again below.
    move(record.person, answered ? done : lost);
  }
  for (const { assignment, draft } of visits) {
    if (!draft?.supersedes && !assignment.follow_up) move(assignment.person, open);
  }
  // Withdrawn or merged since the allowance was made.
  for (const id of allowance.order) {
    if (!personWithId(id) && !done.has(id) && !open.has(id)) lost.add(id);
  }
  return { ...allowance, answers, done, open, lost };
}

function placesLeft(allowance, { done, open, lost }) {
  const counted = new Set([...allowance.done, ...allowance.open]);
  const taken = [...done, ...open].filter((id) => !counted.has(id));
  return allowance.left - taken.length + allowance.open.filter((id) => lost.has(id)).length;
}

function listOf({ person, neighbours }) {
  return neighbours.filter((id) => id && id !== person);
}

function sameMembers(one, other) {
  return one.length === other.length && one.every((id) => other.includes(id));
}

/** In coins mode, position i is asked if bit i of the hexadecimal `coins` is set. */
function assignmentFor({ id, name, site, attributes }, coins = "") {
  const bits = [...BigInt(`0x0${coins}`).toString(2)].reverse();
  const positions = bits.flatMap((bit, at) => (bit === "1" ? [at] : []));
  return { person: id, name, site, attributes, wave: 1, absences: 0, follow_up: null, positions };
}
