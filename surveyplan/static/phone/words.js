// The app's own wording. The English text is the key; a study's questions come with the study.

import ar from "./words/ar.js";
import es from "./words/es.js";
import fr from "./words/fr.js";
import hi from "./words/hi.js";
import pt from "./words/pt.js";
import sw from "./words/sw.js";

export const LANGUAGES = {
  en: { name: "English", direction: "ltr", words: {} },
  es: { name: "Español", direction: "ltr", words: es },
  fr: { name: "Français", direction: "ltr", words: fr },
  sw: { name: "Kiswahili", direction: "ltr", words: sw },
  pt: { name: "Português", direction: "ltr", words: pt },
  hi: { name: "हिन्दी", direction: "ltr", words: hi },
  ar: { name: "العربية", direction: "rtl", words: ar },
};

let current = "en";

/** Speak `code`, or else the first of the phone's languages that the app knows. */
export function speak(code) {
  const wanted = [code, ...navigator.languages.map((tag) => tag.split("-")[0])];
  current = wanted.find((tag) => tag in LANGUAGES) ?? "en";
  document.documentElement.lang = current;
  document.documentElement.dir = LANGUAGES[current].direction;
}

export function spoken() {
  return current;
}

export function t(english, values = {}) {
  const text = LANGUAGES[current].words[english] ?? english;
  return text.replace(/\{(\w+)\}/g, (_, key) =>
    typeof values[key] === "number" ? values[key] : isolated(values[key]),
  );
}

/** Keeps a name in one script from reordering the line in another that it stands in. */
export function isolated(text) {
  return `\u2068${text}\u2069`;
}
