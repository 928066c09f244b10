import { json } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, test } from "../../support/test";

test("it waits for the file, and then shows its values", async ({ page, site }) => {
  const file = site.hold("/config.json");
  await page.goto(site.url);
  await file.requested;
  await expect(page.locator("h1")).toHaveText("Loading…");
  file.release();
  await expect(page.locator("h1, #offer")).toHaveText(["Fern & Moss", "Sale!"]);
});

test("it starts from the inline block, and follows a stream", async ({ page, site }) => {
  const stream = new Stream();
  site.on("/flags", stream.handler);
  site.inline(`{"shopName": "Inline", "flagsUrl": "/flags"}`);
  await page.goto(site.url);
  await expect(page.locator("h1, #offer")).toHaveText(["Inline", "Usual prices"]);
  await stream.hasListeners();
  stream.send(event({ sale: true }));
  await expect(page.locator("#offer")).toHaveText("Sale!");
  stream.send(event({ sale: false }));
  await expect(page.locator("#offer")).toHaveText("Usual prices");
  expect(site.count("/config.json")).toBe(0);
});

test("it shows why the load has failed", async ({ page, site }) => {
  site.on("/config.json", json({}));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText(`"shopName" is not defined`);
});
