// Finding people by fragments typed in any order. Every keystroke reads the whole roster, so it
// is held in flat arrays, and nearly every word is ruled out by its set of letters alone.

import { fold } from "./fold.js";

const SHORTEST_WITH_TYPO = 4;
// What a fragment adds to a person's rank, where lower is better. Living elsewhere adds 1.
const WORD = 0;
const START = 2;
const DETAIL = 4;
const INSIDE = 6;
const TYPO = 100;
const NONE = 1_000_000;

/** Whether this person joined the roster by being named, and so has an id that no one knows. */
export function wasAdded({ id, added, named_by }) {
  return added || named_by !== undefined || id.startsWith("new-");
}

/**
 * People with what a search reads. `text` holds all their words, each followed by a space, and
 * word w begins at `starts[w]`. Person p's names and aliases are the words from `firsts[p]`;
 * those from `details[p]` are their household, id and site, after a "|" that nothing matches.
 */
export function searchable(people) {
  const firsts = new Int32Array(people.length + 1);
  const details = new Int32Array(people.length);
  const words = [];
  people.forEach((person, p) => {
    const { name, site, attributes } = person;
    const id = wasAdded(person) ? "" : person.id;
    words.push(...fold(`${name} ${attributes.aliases ?? ""}`).split(" "));
    details[p] = words.length;
    words.push("|", ...fold(`${attributes.household ?? ""} ${id} ${site}`).split(" "));
    firsts[p + 1] = words.length;
  });
  const starts = new Int32Array(words.length + 1);
  const letters = new Int32Array(words.length);
  words.forEach((word, w) => {
    starts[w + 1] = starts[w] + word.length + 1;
    letters[w] = lettersOf(word);
  });
  return { people, text: codesOf(`${words.join(" ")}  `), starts, letters, firsts, details };
}

/** The best `limit` people of `shelves`, each made by `searchable`, and whether there are more. */
export function search(shelves, query, { site, limit }) {
  const words = [...new Set(fold(query).split(" "))].filter(Boolean);
  if (!words.length) return { people: [], more: false };
  // The longest rules out the most, so it goes first. Digits one apart are other people, not typos.
  const fragments = words
    .sort((a, b) => b.length - a.length)
    .map((word) => ({
      codes: codesOf(word),
      letters: lettersOf(word),
      forgiving: word.length >= SHORTEST_WITH_TYPO && !/\d/.test(word),
    }));
  const best = [];
  for (const shelf of shelves) scan(shelf, fragments, site, best, limit + 1);
  return { people: best.slice(0, limit).map((entry) => entry.person), more: best.length > limit };
}

/** Merge the shelf's matches into `best`, which is kept in order of rank and at most `size` long. */
function scan(shelf, fragments, site, best, size) {
  let worst = best.length === size ? best[size - 1].rank : NONE;
  for (let p = 0; ; p++) {
    p = nextCandidate(shelf, p, fragments[0], worst);
    if (p === shelf.people.length) return;
    let rank = 0;
    for (let f = 0; f < fragments.length && rank < worst; f++) {
      rank += costOf(shelf, p, fragments[f], worst - rank);
    }
    if (rank < worst && shelf.people[p].site !== site) rank += 1;
    if (rank >= worst) continue;
    let place = best.length;
    while (place && best[place - 1].rank > rank) place--;
    best.splice(place, 0, { rank, person: shelf.people[p] });
    if (best.length > size) best.pop();
    if (best.length === size) worst = best[size - 1].rank;
  }
}

/** The first person from `p` on with a word that `fragment` may match for less than `worst`. */
function nextCandidate({ text, starts, letters, firsts }, p, fragment, worst) {
  const { codes, letters: wanted } = fragment;
  const typos = fragment.forgiving && worst > TYPO;
  const words = letters.length;
  let w = firsts[p];
  for (; w < words; w++) {
    let lacking = wanted & ~letters[w];
    if (lacking === 0 && (worst > INSIDE || text[starts[w]] === codes[0])) break;
    if (!typos) continue;
    // The typo may be a missing space, and can bring in only one letter that the name lacks.
    if (w + 1 < words) lacking &= ~letters[w + 1];
    if ((lacking & (lacking - 1)) === 0 && startsNearly(text, starts[w], codes)) break;
  }
  while (p + 1 < firsts.length && firsts[p + 1] <= w) p++;
  return p;
}

function costOf({ text, starts, letters, firsts, details }, p, fragment, allowed) {
  const { codes } = fragment;
  const end = allowed > DETAIL ? firsts[p + 1] : details[p];
  let cost = NONE;
  for (let w = firsts[p]; w < end; w++) {
    if (fragment.letters & ~letters[w]) continue;
    const spare = starts[w + 1] - starts[w] - 1 - codes.length;
    if (spare >= 0) cost = Math.min(cost, exactCost(text, starts[w], spare, codes, w < details[p]));
  }
  if (cost < NONE || allowed <= TYPO || !fragment.forgiving) return cost;
  for (let w = firsts[p]; w < details[p]; w++) {
    if (startsNearly(text, starts[w], codes)) return TYPO;
  }
  return NONE;
}

/** `spare` is how much longer than the fragment the word at `start` is. */
function exactCost(text, start, spare, codes, isName) {
  if (matches(text, start, codes, 0)) {
    if (isName) return spare ? START : WORD;
    return spare ? INSIDE : DETAIL;
  }
  for (let at = start + 1; isName && at <= start + spare; at++) {
    if (matches(text, at, codes, 0)) return INSIDE;
  }
  return NONE;
}

/** Whether `text` from `start` begins with `codes`, but for one letter or one swap. */
function startsNearly(text, start, codes) {
  const first = text[start];
  const second = text[start + 1];
  if (first !== codes[0] && first !== codes[1] && second !== codes[0] && second !== codes[1]) {
    return false;
  }
  let same = 0;
  while (same < codes.length - 1 && text[start + same] === codes[same]) same++;
  const at = start + same;
  return (
    matches(text, at + 1, codes, same + 1) ||
    matches(text, at, codes, same + 1) ||
    matches(text, at + 1, codes, same) ||
    (text[at] === codes[same + 1] &&
      text[at + 1] === codes[same] &&
      matches(text, at + 2, codes, same + 2))
  );
}

/** Whether `text` from `at` begins with `codes` from `from`. */
function matches(text, at, codes, from) {
  for (let i = from; i < codes.length; i++) if (text[at + i - from] !== codes[i]) return false;
  return true;
}

function codesOf(text) {
  const codes = new Uint16Array(text.length);
  for (let at = 0; at < text.length; at++) codes[at] = text.charCodeAt(at);
  return codes;
}

/** A bit for each letter present and one for any digit, within the engine's fast 30-bit integers. */
function lettersOf(word) {
  let bits = 0;
  for (let at = 0; at < word.length; at++) {
    const code = word.charCodeAt(at);
    bits |= 1 << (code <= 57 ? 29 : code % 29);
  }
  return bits;
}
