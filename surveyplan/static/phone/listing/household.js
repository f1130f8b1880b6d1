// The household that is being listed, saved at every keystroke until it goes to the outbox.

import { newUuid } from "../ids.js";
import { answersTo } from "../questions/rules.js";
import { westernDigits } from "../search/fold.js";
import { editLocal } from "../store/local.js";
import { sync } from "../sync/schedule.js";
import { t } from "../words.js";

/** It keeps the sites and questions that it began with, whatever a sync brings meanwhile. */
export function begin(device) {
  const { sites, questions } = device.listing;
  return editLocal(device, "listing", (local) => {
    const site = sites.includes(local.lastSite) ? local.lastSite : sites[0];
    local.household ??= { uuid: newUuid(), site, sites, questions, members: [] };
  });
}

export function change(device, edit, options) {
  return editLocal(device, "listing", (local) => local.household && edit(local.household), options);
}

export function discard(device) {
  return editLocal(device, "listing", (local) => delete local.household);
}

export function isNamed(member) {
  return Boolean(member?.name?.trim());
}

export async function finish(device) {
  await editLocal(device, "listing", (local, queue) => {
    const { uuid, site, directions, location, questions, members = [] } = local.household ?? {};
    const people = members.filter(isNamed).map((member) => ({
      ...member,
      age: westernDigits(member.age ?? ""),
      values: answersTo(questions, member.values ?? {}),
    }));
    if (!people.length) return;
    delete local.household;
    Object.assign(local, { lastSite: site, listed: (local.listed ?? 0) + 1 });
    queue({
      kind: "household",
      // No name: the outbox keeps titles, and the phone never learns these people's ids.
      title: t("Household {household}", { household: local.listed }),
      members: people.length,
      report: { uuid, site, directions, location, members: people },
    });
  });
  sync();
}
