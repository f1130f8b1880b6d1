// Invitations and follow-up visits: short forms that are no interview.

import { h } from "../dom.js";
import { extend } from "../extensions.js";
import { go } from "../routes.js";
import { isDue } from "../screens/absence.js";
import { bySite } from "../screens/site-lists.js";
import { directory } from "../search/directory.js";
import { callScreen, endingName, purposeName } from "./screen.js";
import { download, erase, mentioned, NAME, toDo } from "./store.js";

function today(phone) {
  const calls = toDo(phone);
  const forms = new Map(calls.map(({ form }) => [form.id, form]));
  const lists = ({ id, kind }) => [
    h("h2", purposeName(kind)),
    bySite(
      calls.filter(({ form }) => form.id === id),
      (assignment) => go(NAME, assignment.id),
      `${NAME} ${id}`,
    ),
  ];
  const rows = calls.map((call) => [{ ...call, form: 0, draft: Boolean(call.draft) }, isDue(call)]);
  const build = () => [...forms.values()].map(lists);
  return calls.length ? { count: calls.length, shows: [rows, directory.version], build } : null;
}

extend({
  name: NAME,
  screen: callScreen,
  today,
  download,
  holdsWork: (local) => Object.keys(local.drafts ?? {}).length > 0,
  mentioned,
  erase,
  outbox: {
    kind: "visit",
    describe: ({ purpose, outcome }) => `${purposeName(purpose)} · ${endingName(outcome)}`,
  },
});
