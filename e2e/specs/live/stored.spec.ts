import { test } from "../../support/live";
import { EVALUATE, OfrepMock } from "../../support/ofrep";
import { body, json } from "../../support/site";
import { entry, restore, stored } from "../../support/stored";
import { expect } from "../../support/test";

const VALUES: string = `{"hosts":["a",null],"id":1234567890123456789,"name":"Zoë"}`;

// The time at which the stored entries were saved.
test.beforeEach(({ page }) => page.clock.setFixedTime(1_800_000_000_000));

for (const [scenario, file, path, answer, shown] of [
  ["cache", "cache-v1.json", "/live", body(VALUES), VALUES],
  ["ofrep", "cache-of-flags-v1.json", `/live${EVALUATE}`, new OfrepMock().handler, `"who":"ann"`],
] as const) {
  test(`${file} opens, and is written the same way`, async ({ page, site, openLive, values }) => {
    site.on(path, answer);
    await openLive(scenario, { user: "ann" });
    await expect.poll(() => entry(page, "localStorage", "cache")).toBe(stored(file));

    await restore(page, "localStorage", "cache", file);
    site.on(path, body("", 503));
    await openLive(scenario, { user: "ann" });
    await expect(values).toContainText(shown);
  });
}

test("a storage entry of version 1 opens, and is written the same way", async ({
  page,
  site,
  openFixture,
  values,
}) => {
  site.on("/config.json", json({}));
  await restore(page, "localStorage", "preferences", "storage-v1.json");
  await openFixture("sources");
  await expect(values).toHaveText(`{"sizes":{"text":1.5},"theme":"därk"}`);
  await page.evaluate(() => [window.save("{}"), window.save(`{"theme": "därk", "sizes": {"text": 1.5}}`)]);
  expect(await entry(page, "localStorage", "preferences")).toBe(stored("storage-v1.json"));
});

test("a session id of version 1 stays the visitor's targeting key", async ({
  page,
  site,
  openLive,
  values,
}) => {
  site.on(`/live${EVALUATE}`, new OfrepMock().handler);
  await openLive("ofrep on a timer");
  await expect.poll(() => entry(page, "localStorage", "milieu.session.v1")).toMatch(/^[0-9a-f]{32}$/);

  await restore(page, "localStorage", "milieu.session.v1", "session-v1.txt");
  await openLive("ofrep on a timer");
  await expect(values).toContainText(`"who":"${stored("session-v1.txt")}"`);
});
