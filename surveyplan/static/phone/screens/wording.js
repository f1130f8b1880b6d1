// The study's own text, in the respondent's language whatever the app's is.

import { button, h } from "../dom.js";
import { remember } from "../store/device.js";
import { edit } from "./parts.js";

export function wording(selector, draft, texts) {
  const { code, direction } = draft.questionnaire.languages.find((l) => l.code === draft.language);
  return h(selector, { lang: code, dir: direction }, texts[code]);
}

/** `save(code)` puts the choice in a draft that is no interview's. */
export function languageChoice(draft, save) {
  const { languages } = draft.questionnaire;
  const choice = ({ code, name }) => {
    const choose = async () => {
      await (save?.(code) ?? edit(draft, (stored) => (stored.language = code)));
      await remember("interviewLanguage", code);
    };
    return button("chip", name, choose, { lang: code, "aria-pressed": code === draft.language });
  };
  return languages.length > 1 && h("div.chips", languages.map(choice));
}
