// The types of question: how each is typed in, and how an answer is read. See kinds.py.

import { westernDigits } from "../search/fold.js";
import { t } from "../words.js";

const TEXT_LENGTH = 1000;
const LARGEST_NUMBER = 10 ** 15 - 1;

const typed = (given) => westernDigits(String(given)).trim();

function readNumber({ min = -LARGEST_NUMBER, max = LARGEST_NUMBER, decimals }, given) {
  const text = typed(given);
  // 1,500 is a thousand and a half to some, and one and a half to others.
  const plain = decimals
    ? /^-?\d*[.,]?\d+$/.test(text) && !/^-?[1-9]\d{0,2},\d{3}$/.test(text)
    : /^-?\d+$/.test(text);
  const number = Number(text.replace(",", "."));
  return plain && min <= number && number <= max ? number : undefined;
}

function numberWanted({ min, max, decimals }) {
  const sentences = [
    decimals ? t("Give a number.") : t("Give a whole number."),
    min !== undefined && t("The least is {min}.", { min }),
    max !== undefined && t("The most is {max}.", { max }),
  ];
  return sentences.filter(Boolean).join(" ");
}

function readDate(_, given) {
  const text = typed(given);
  const day = /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text);
  return day && day.toJSON()?.startsWith(text) ? text : undefined;
}

function readSeveral({ choices }, given) {
  const ids = choices.map(({ id }) => id);
  const chosen = [given].flat();
  const known = chosen.every((id) => ids.includes(id));
  return known ? ids.filter((id) => chosen.includes(id)) : undefined;
}

const notAChoice = () => t("That is not among the choices.");

/**
 * `read` gives the answer as it is sent, or undefined for a bad one, of which `wanted` then tells.
 * `box` gives the tag and properties of the box that it is typed in, if it is typed.
 */
export const KINDS = {
  text: {
    box: () => ["textarea", { rows: 2, maxLength: TEXT_LENGTH, dir: "auto" }],
    read: (_, given) => String(given).trim(),
  },
  number: {
    // The keypads of digits have no minus sign on some phones.
    box: ({ min = 0, decimals }) => [
      "input",
      { inputMode: min < 0 ? "text" : decimals ? "decimal" : "numeric", maxLength: 20 },
    ],
    read: readNumber,
    wanted: numberWanted,
  },
  one: {
    read: ({ choices }, given) => choices.find(({ id }) => id === given)?.id,
    wanted: notAChoice,
  },
  several: { read: readSeveral, wanted: notAChoice },
  date: {
    box: () => ["input", { type: "date", max: "9999-12-31" }],
    read: readDate,
    wanted: () => t("Give a full date."),
  },
  phone: {
    box: () => ["input", { type: "tel", maxLength: 30, dir: "ltr" }],
    read: (_, given) =>
      /^[+]?[ ().-]*([0-9][ ().-]*){5,15}$/.test(typed(given)) ? typed(given) : undefined,
    wanted: () => t("A phone number has 5 to 15 digits, and may begin with +."),
  },
  person: { read: (_, given) => given },
};
