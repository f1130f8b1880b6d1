// Listing households from door to door. A phone works on one household at a time.

import { button, h } from "../dom.js";
import { extend } from "../extensions.js";
import { go } from "../routes.js";
import { t } from "../words.js";
import { begin } from "./household.js";
import { listingScreen } from "./screens.js";

function today(phone) {
  const { device } = phone;
  const { household, listed = 0 } = phone.local.listing;
  if (!device.listing && !household) return null;
  const open = async () => {
    if (!household) await begin(device);
    go("listing");
  };
  const build = () =>
    h(
      "section.card.stack",
      h("h2", t("Household listing")),
      h("p.muted", t("Households listed on this phone: {n}", { n: listed })),
      button("primary", household ? t("Go on with this household") : t("List a household"), open),
    );
  return { count: 0, shows: [Boolean(household), listed, device.listing], build };
}

extend({
  name: "listing",
  today,
  screen: listingScreen,
  holdsWork: (local) => Boolean(local.household),
  outbox: {
    kind: "household",
    path: "households/",
    key: "households",
    describe: (record) => t("People: {n}", { n: record.members }),
  },
});
