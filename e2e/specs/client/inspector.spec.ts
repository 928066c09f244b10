// The inspector where the load fails, or would fail without an override.

import { inspectorOf, storedOverrides } from "../../support/inspector";
import { expect, test } from "../../support/test";

test("while the load has failed, a bad override is refused and a good one mends it", async ({
  page,
  openShop,
}) => {
  await openShop({});
  await expect(page.getByRole("alert")).toBeVisible();
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "lots");
  await expect(inspector.panel).toContainText(/Refused: .*"pageSize" should be a whole number/);
  await inspector.override("shopName", "Moss");
  expect(await storedOverrides(page)).toEqual({ shopName: "Moss" });
  await expect(page.locator("h1")).toHaveText("Moss");
});

test("clearing takes back all but an override that the app needs, and says so", async ({
  page,
  openShop,
}) => {
  await openShop({});
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("shopName", "Moss");
  await inspector.override("pageSize", "2");
  await page.reload();
  await expect(page.getByRole("listitem")).toHaveCount(2);

  await inspector.open();
  await inspector.clear();
  await expect(page.getByRole("listitem")).toHaveCount(6);
  await expect(page.locator("h1")).toHaveText("Moss");
  await expect(inspector.button).toHaveText("Environment: 1 override");
  await expect(inspector.panel).toContainText("The override of shopName stays until the page is reloaded.");
  await page.reload();
  await expect(page.getByRole("alert")).toContainText('"shopName" is not defined');
  await expect(inspector.button).toHaveText("Environment");
});
