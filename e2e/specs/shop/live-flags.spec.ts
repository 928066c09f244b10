import { event, Stream } from "../../support/stream";
import { expect, freezeTime, test } from "../../support/test";

test("the open shop follows the stream at flagsUrl", async ({ page, site, openShop }) => {
  const stream = new Stream();
  site.on("/flags", stream.handler);
  await openShop({ shopName: "Fern", flagsUrl: "/flags" }, "/labs");
  await stream.hasListeners();
  await expect(page.locator("main")).toHaveText("Loading…");
  stream.send(event({ labs: true, newLogo: true }));
  await expect(page.locator("h2")).toHaveText("Labs");
  await expect(page.getByRole("img", { name: "logo" })).toHaveAccessibleName("New logo");
  stream.send(event({}));
  await expect(page).toHaveURL(`${site.url}/`);
  await expect(page.getByRole("img", { name: "logo" })).toHaveAccessibleName("Old logo");
  expect(stream.requests).toHaveLength(1);
});

test("/labs redirects after five seconds of a silent stream", async ({ page, site, openShop }) => {
  await freezeTime(page);
  site.on("/flags", new Stream().handler);
  await openShop({ shopName: "Fern", flagsUrl: "/flags" }, "/labs");
  await page.clock.runFor(4_999);
  await expect(page.locator("main")).toHaveText("Loading…");
  await page.clock.runFor(1);
  await expect(page).toHaveURL(`${site.url}/`);
});
