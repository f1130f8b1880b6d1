// Whom to interview next in one site. It is the server's rule, solver/survey/leads.py, and
// tests/vectors/leads.json holds both to it. Votes are whole numbers so that they agree.

import { favour } from "./favour.js";

const FULL_WEIGHT = 2 ** 36;
// So many of the order stand for the site, and may be chosen without being named.
const SAMPLED = 200;

/**
 * Up to `count` ids. `order` is who may be chosen, as drawn, and `answers` has each interview's
 * contacts in this site. People in `done`, `open` or `lost` are interviewed, handed out, or gave
 * no list.
 */
export function nextVisits(site, count) {
  const chosen = startingPeople(site).slice(0, count);
  const covered = new Set([...site.done, ...site.open, ...chosen]);
  const lost = new Set(site.lost);
  const lists = site.answers.map((list) => [...new Set(list.filter(Boolean))]);
  const { weight: weightOf, area } = favour(site, site.order.slice(0, SAMPLED), lists);
  while (chosen.length < count) {
    const [scores, seen] = [new Map(), new Map()];
    for (const id of covered) seen.set(area(id), (seen.get(area(id)) ?? 0) + 1);
    for (const list of lists) {
      // A long list counts for more, but less with each of its people who is covered.
      const followed = list.filter((id) => covered.has(id)).length;
      const weight = Math.floor(FULL_WEIGHT / (1 + followed) ** 2) * list.length;
      for (const id of list) scores.set(id, (scores.get(id) ?? 0) + weight);
    }
    let [best, highest] = [null, -1];
    for (const [place, id] of site.order.entries()) {
      const votes = place < SAMPLED || scores.has(id) ? (scores.get(id) ?? 0) + FULL_WEIGHT : 0;
      const score = (votes * weightOf(id)) / ((seen.get(area(id)) ?? 0) + 0.5);
      if (score > highest && !covered.has(id) && !lost.has(id)) [best, highest] = [id, score];
    }
    if (best === null) break;
    chosen.push(best);
    covered.add(best);
  }
  return chosen;
}

/** Those of the random start who have yet to be handed out. */
export function startingPeople({ order, initial, replace, done, open, lost }) {
  const [gone, taken] = [new Set(lost), new Set([...done, ...open, ...lost])];
  const drawn = replace ? order.filter((id) => !gone.has(id)) : order;
  return drawn.slice(0, initial).filter((id) => !taken.has(id));
}
