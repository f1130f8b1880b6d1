// Whom to interview next in one site. It is the server's rule, solver/survey/leads.py, and
// tests/vectors/leads.json holds both to it. The arithmetic is in whole numbers so that they agree.

const FULL_WEIGHT = 2 ** 36;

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
  while (chosen.length < count) {
    const scores = new Map();
    for (const list of lists) {
      // A long list counts for more, but less with each of its people who is covered.
      const followed = list.filter((id) => covered.has(id)).length;
      const weight = Math.floor(FULL_WEIGHT / (1 + followed) ** 2) * list.length;
      for (const id of list) scores.set(id, (scores.get(id) ?? 0) + weight);
    }
    let [best, highest] = [null, -1];
    for (const id of site.order) {
      const score = scores.get(id) ?? 0;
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
