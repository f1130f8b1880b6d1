// One spelling for the many ways in which a name gets typed. studies/names.py is the same rule.

// Accents, Hebrew and Arabic vowel points, the Arabic stretch, the nukta, invisible marks and
// apostrophes. The vowel signs of Indic scripts are letters to their readers, and stay.
const DROPPED =
  /[\u0300-\u036f]|[\u0591-\u05bd]|[\u05bf-\u05c7]|[\u064b-\u065f]|\u0670|\u0640|\u093c|\p{Cf}|['`‘’ʻʼʾʿ]/gu;

// Letters that Unicode does not take apart, and that a phone's keyboard may lack or swap.
const ALIKE = Object.fromEntries(
  (
    "ß:ss æ:ae œ:oe þ:th ø:o đ:d ð:d ł:l ħ:h ı:i ς:σ ɛ:e ə:e ɔ:o ɓ:b ɗ:d ɖ:d ƙ:k ƴ:y ŋ:ng ɲ:ny " +
    "\u0649:\u064a \u06cc:\u064a \u06a9:\u0643 \u0629:\u0647 \u0671:\u0627"
  )
    .split(" ")
    .map((pair) => pair.split(":")),
);
const ANY_ALIKE = new RegExp(`[${Object.keys(ALIKE).join("")}]`, "g");

/** Lower-case words without accents, with one space between them. */
export function fold(text) {
  const lower = text.toLowerCase();
  if (/^[a-z0-9 ]*$/.test(lower)) return lower.replace(/ {2,}/g, " ").trim();
  return westernDigits(lower.normalize("NFKD").toLowerCase())
    .replace(DROPPED, "")
    .replace(ANY_ALIKE, (letter) => ALIKE[letter])
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, " ")
    .trim();
}

/** Arabic, Persian, Devanagari and Bengali digits as 0 to 9. */
export function westernDigits(text) {
  return text.replace(/[\u0660-\u0669\u06f0-\u06f9\u0966-\u096f\u09e6-\u09ef]/g, (digit) => {
    const code = digit.charCodeAt(0);
    return (code < 0x900 ? code : code - 6) % 16;
  });
}
