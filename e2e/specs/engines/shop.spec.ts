import { test as base } from "../../support/engines/test";
import { json } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { asVariables } from "../../support/test";

const test = base.extend<{ visitShop: (values: object, path: string) => Promise<void> }>({
  visitShop: async ({ visit, site, binary, startApp }, use) => {
    await use(async (values, path) => {
      if (binary) await startApp(asVariables(values));
      else site.on("/config.json", json(values));
      await visit.open(site.url + path);
      await visit.started();
    });
  },
});

test("a guard opens its page with the flag, and redirects without", async ({ visit, visitShop }) => {
  await visitShop({ shopName: "Fern", flags: { labs: true } }, "/labs");
  await visit.sees("h2", "Labs");
  await visitShop({ shopName: "Fern" }, "/labs");
  await visit.isAt("/");
  await visit.sees("h1, h2", "Fern");
});

test("a stream opens a guarded page, and its kill switch closes it", async ({ visit, visitShop, site }) => {
  const stream = new Stream();
  site.on("/flags", stream.handler);
  await visitShop({ shopName: "Fern", flagsUrl: "/flags" }, "/labs");
  await stream.hasListeners();
  stream.send(event({ labs: true }));
  await visit.sees("h2", "Labs");
  stream.send(event({ labs: false }));
  await visit.isAt("/");
  await visit.sees("h1, h2", "Fern");
});

test("a scope loads its file, and the inspector shows the values", async ({ visit, visitShop }) => {
  await visitShop({ shopName: "Fern" }, "/");
  await visit.click("Checkout");
  await visit.sees(".card p", "Shipping costs €4.90.");
  await visit.click("Environment");
  await visit.sees(".milieu-inspector tbody th", /\|pageSize/);
});
