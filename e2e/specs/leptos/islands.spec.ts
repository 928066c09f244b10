import { test } from "../../support/rendered";
import { json } from "../../support/site";
import { expect } from "../../support/test";

test("islands start from the server's values without waiting, and then follow the browser's", async ({
  page,
  site,
  start,
  messages,
}) => {
  await start();
  const look = site.hold("/look.json");
  await page.addInitScript(() => Object.assign(window, { early: { isEarly: true } }));
  await page.goto(site.url);
  await expect(page.locator(".early")).toHaveCount(2);
  await expect(page.locator("h1, h2")).toHaveText(["Fixture", "Fixture", "Fixture"]);
  await page.getByRole("button", { name: "Clicked 0" }).last().click();
  await expect(page.getByRole("button")).toHaveText(["Clicked 0", "Clicked 1"]);
  await expect(page.locator(".layout")).toHaveText(["narrow", "narrow"]);
  look.release(json({ wide: true }));
  await expect(page.locator(".layout")).toHaveText(["wide", "wide"]);
  expect(messages).toEqual([]);
});
