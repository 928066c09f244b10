import { setUser } from "../../support/live";
import { EVALUATE, OfrepMock } from "../../support/ofrep";
import { test } from "../../support/rendered";
import { body, json } from "../../support/site";
import { expect, started, takeNotes } from "../../support/test";

test("hydration waits for a required source, and then shows its values in another structure", async ({
  page,
  site,
  start,
  messages,
}) => {
  await start({ APP_LOOK__FONT: "mono" });
  const look = site.hold("/look.json");
  await page.addInitScript(() => Object.assign(window, { early: { color: "red" } }));
  await page.goto(site.url);
  await look.requested;
  await expect(page.locator(".layout li")).toHaveText("narrow");
  await expect(page.locator("#static")).toHaveText("mono green");
  await page.getByRole("button", { name: "Clicked" }).click();
  expect(await takeNotes(page)).toEqual([]);

  look.release(json({ wide: true, font: "sans" }));
  await expect(page.locator(".layout article")).toHaveText("wide");
  // The server's value came first. A default does not count as one.
  await expect(page.locator("#static")).toHaveText("mono red");
  await page.getByRole("button", { name: "Clicked 0" }).click();
  await expect(page.getByRole("button", { name: "Clicked 1" })).toBeVisible();
  expect([site.count("/look.json"), messages]).toEqual([1, []]);
});

test("if the source fails, the page hydrates and shows the failure above the server's content", async ({
  page,
  site,
  start,
}) => {
  await start();
  site.on("/look.json", body("", 503));
  await page.goto(site.url);
  await expect(page.locator("[role=alert], h1")).toHaveText([
    /look\.json answered with HTTP status 503/,
    "Fixture",
  ]);
  await page.getByRole("button", { name: "Clicked 0" }).click();

  const look = site.hold("/look.json");
  await page.getByRole("button", { name: "Retry" }).click();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page.locator(".layout")).toHaveText("narrow");
  look.release(json({ wide: true }));
  await expect(page.locator(".layout")).toHaveText("wide");
  await expect(page.getByRole("button", { name: "Clicked 1" })).toBeVisible();
});

test("a scope that waits is pending on both sides, and one that need not is rendered", async ({
  page,
  site,
  start,
  messages,
}) => {
  await start();
  const [look, scope] = [site.hold("/look.json"), site.hold("/scope.json")];
  const shown = page.locator("#slow, #quick, #nested");
  await page.goto(`${site.url}/scopes`);
  await expect(shown).toHaveText(["Loading the scope…", "default", "default"]);
  look.release(json({}));
  await expect(shown).toHaveText(["Loading the scope…", "source", "source"]);
  scope.release(json({ name: "scoped" }));
  await expect(page.locator("#slow")).toHaveText("scoped");
  expect([site.count("/scope.json"), messages]).toEqual([1, []]);
});

test("a suspended part hydrates after the browser's values came, and no browser source hangs the server", async ({
  page,
  site,
  start,
  messages,
}) => {
  await start();
  const look = site.hold("/look.json");
  const shown = page.locator(".layout, #offer, #known");
  await page.goto(`${site.url}/suspended`);
  await expect(shown).toHaveText(["narrow", "no offer yet", "Fixture"]);
  look.release(json({ wide: true, offer: "half price" }));
  await expect(shown).toHaveText(["wide", "half price", "Fixture"]);
  expect(messages).toEqual([]);
});

test("a request evaluates flags for its own user, and the page does not flip at hydration", async ({
  page,
  site,
  start,
  messages,
}) => {
  const service = new OfrepMock();
  service.flags = [{ key: "beta", value: true, reason: "TARGETING_MATCH" }];
  site.on(EVALUATE, service.handler);
  await start({ APP_OFREP_URL: site.url });
  await page.setExtraHTTPHeaders({ "x-user": "ann" });
  const look = site.hold("/look.json");
  await page.goto(site.url);
  await expect(page.locator("#beta")).toHaveText("on");
  look.release(json({}));
  await started(page);
  await expect(page.locator("#everything")).toContainText(`"ann" from the URL at ofrepUrl`);
  expect((await takeNotes(page)).filter((note) => note !== "hydrated")).toEqual(["on"]);
  expect(new Set(service.evaluations.map((evaluation) => evaluation.targetingKey))).toEqual(new Set(["ann"]));
  expect(messages).toEqual([]);

  // What the server evaluated for her does not come back from below.
  site.on(EVALUATE, body("", 503));
  expect(await setUser(page, "")).toContain("503");
  await expect(page.locator("#beta")).toHaveText("off");
});
