// An override either works or is refused, and the panel says which.

import { inspectorOf, storedOverrides } from "../../support/inspector";
import { expect, started, test } from "../../support/test";

test("an override that would break a mounted scope is refused in the app's view too", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.getByText("Shipping costs €4.90.")).toBeVisible();
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("checkout.shipping", "7,5");
  await expect(inspector.panel).toContainText(/Refused: .*"checkout.shipping" should be a number/);
  expect(await storedOverrides(page)).toEqual({});
});

test("an override that does not fit a later scope is set aside, and the others work", async ({
  page,
  site,
  openShop,
}) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("checkout.shipping", "7,5");
  await inspector.override("currency", "£");
  await page.goto(`${site.url}/checkout`);
  await expect(page.getByText("Shipping costs £4.90.")).toBeVisible();
  await expect(inspector.button).toHaveText("Environment: 1 override, 1 refused");

  await inspector.open();
  await expect(inspector.row("checkout.shipping")).toContainText('The override "7,5" is refused');
  await inspector.override("shopName", "Moss");
  await expect(page.locator("h1")).toHaveText("Moss");
  await inspector.undo("checkout.shipping").click();
  await expect(inspector.button).toHaveText("Environment: 2 overrides");
});

test("an index past a list's end is refused, and the list's other override stays", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.getByRole("radio")).toHaveCount(3);
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("checkout.methods.0", "Cash");
  await inspector.override("checkout.methods.7", "Gold");
  await expect(inspector.panel).toContainText(/Refused: .*checkout\.methods\.7/);
  await expect(page.getByRole("radio", { name: "Cash" })).toBeVisible();
  await expect(inspector.button).toHaveText("Environment: 1 override");
});

test("an item of an overridden list is changed in that list", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.getByRole("radio")).toHaveCount(3);
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("checkout.methods", '["Cash", "Gold"]');
  await inspector.override("checkout.methods.1", "Silver");
  await expect(page.locator("fieldset label")).toHaveText(["Cash", "Silver"]);
});

test("another spelling of a path changes the same override", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "2");
  await inspector.override("PAGE_SIZE", "4");
  await expect(page.getByRole("listitem")).toHaveCount(4);
  expect(await storedOverrides(page)).toEqual({ pageSize: 4 });
});

test("an emptied number has the source's value again", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern", pageSize: 3 });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "2");
  await inspector.field("pageSize").fill("");
  await page.keyboard.press("Enter");
  await expect(inspector.field("pageSize")).toHaveValue("3");
  await expect(page.getByRole("listitem")).toHaveCount(3);
  await page.reload();
  await started(page);
  await expect(inspector.button).toHaveText("Environment");
});
