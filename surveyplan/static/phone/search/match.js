// Finding people by fragments typed in any order.

import { fold } from "./fold.js";

const SPACE = 32;
const SHORTEST_WITH_TYPO = 4;
// What a fragment adds to a person's rank, where lower is better. Living elsewhere adds 1.
const [WORD, START, DETAIL, INSIDE, TYPO, NONE] = [0, 2, 4, 6, 100, -1];

/** People with what a search reads, worked out once: " names and aliases | household id site ". */
export function searchable(people) {
  const texts = new Array(people.length);
  const namesEnd = new Int32Array(people.length);
  const letters = new Int32Array(people.length);
  people.forEach(({ id, name, site, attributes, added }, at) => {
    const names = fold(`${name} ${attributes.aliases ?? ""}`);
    const details = fold(`${attributes.household ?? ""} ${added ? "" : id} ${site}`);
    texts[at] = ["", names, "|", details, ""].join(" ");
    namesEnd[at] = names.length + 1;
    letters[at] = lettersOf(texts[at]);
  });
  return { people, texts, namesEnd, letters };
}

/** The best `limit` people of `shelves`, each made by `searchable`, and whether there are more. */
export function search(shelves, query, { site, limit }) {
  const words = [...new Set(fold(query).split(" "))].filter(Boolean);
  if (!words.length) return { people: [], more: false };
  // The longest rules out the most, so it goes first. Digits one apart are other people, not typos.
  const fragments = words
    .sort((a, b) => b.length - a.length)
    .map((text) => ({
      text,
      letters: lettersOf(text),
      forgiving: text.length >= SHORTEST_WITH_TYPO && !/\d/.test(text),
    }));
  let found = scan(shelves, fragments, site, limit + 1, false);
  if (found.length <= limit && fragments.some((fragment) => fragment.forgiving)) {
    found = scan(shelves, fragments, site, limit + 1, true);
  }
  return { people: found.slice(0, limit), more: found.length > limit };
}

function scan(shelves, fragments, site, limit, typos) {
  const best = [];
  let worst = Infinity;
  for (const { people, texts, namesEnd, letters } of shelves) {
    for (let at = 0; at < texts.length; at++) {
      let rank = 0;
      for (let f = 0; f < fragments.length && rank < worst; f++) {
        const cost = costOf(fragments[f], texts[at], namesEnd[at], letters[at], typos);
        rank = cost === NONE ? Infinity : rank + cost;
      }
      if (rank < worst && people[at].site !== site) rank += 1;
      if (rank >= worst) continue;
      let place = best.length;
      while (place && best[place - 1].rank > rank) place--;
      best.splice(place, 0, { rank, person: people[at] });
      if (best.length > limit) best.pop();
      if (best.length === limit) worst = best[limit - 1].rank;
    }
  }
  return best.map((entry) => entry.person);
}

function costOf(fragment, text, namesEnd, letters, typos) {
  const lacking = fragment.letters & ~letters;
  const cost = lacking ? NONE : exactCost(fragment.text, text, namesEnd);
  // One typo can bring in only one letter that the person's words lack.
  if (cost !== NONE || !typos || !fragment.forgiving || lacking & (lacking - 1)) return cost;
  for (let at = 1; at < namesEnd; at++) {
    if (text.charCodeAt(at - 1) === SPACE && startsNearly(text, at, fragment.text)) return TYPO;
  }
  return NONE;
}

function exactCost(fragment, text, namesEnd) {
  let best = Infinity;
  for (let at = text.indexOf(fragment); at >= 0; at = text.indexOf(fragment, at + 1)) {
    const starts = text.charCodeAt(at - 1) === SPACE;
    const ends = text.charCodeAt(at + fragment.length) === SPACE;
    if (at < namesEnd) best = Math.min(best, starts ? (ends ? WORD : START) : INSIDE);
    else if (starts) best = Math.min(best, ends ? DETAIL : INSIDE);
  }
  return best === Infinity ? NONE : best;
}

/** Whether `text` from `start` begins with `fragment`, but for one letter or one swap. */
function startsNearly(text, start, fragment) {
  let same = 0;
  while (same < fragment.length && text.charCodeAt(start + same) === fragment.charCodeAt(same))
    same++;
  const at = start + same;
  const swapped = text[at] === fragment[same + 1] && text[at + 1] === fragment[same];
  return (
    restMatches(text, at + 1, fragment, same + 1) ||
    restMatches(text, at, fragment, same + 1) ||
    restMatches(text, at + 1, fragment, same) ||
    (swapped && restMatches(text, at + 2, fragment, same + 2))
  );
}

function restMatches(text, at, fragment, from) {
  for (let i = from; i < fragment.length; i++) {
    if (text.charCodeAt(at + i - from) !== fragment.charCodeAt(i)) return false;
  }
  return true;
}

/** A bit for each letter present, which rules most people out without reading their names. */
function lettersOf(text) {
  let bits = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 57) bits |= 1 << (code % 30);
    else if (code > SPACE) bits |= 1 << 30;
  }
  return bits;
}
