import { body } from "../../support/site";
import { expect, test } from "../../support/test";

test("a failure of the checkout's file shows there alone", async ({ page, site, openShop }) => {
  site.on("/checkout.json", body("", 404));
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.locator("main").getByRole("alert")).toContainText("checkout.json");
  await expect(page.locator("h1")).toHaveText("Fern");
});

test("a key that nearly matches a field gets one warning, and the inspector marks every unknown key", async ({
  page,
  openShop,
  warnings,
}) => {
  await openShop({ shopName: "Fern", pagSize: 2, motto: "Grow" });
  await expect(page.getByRole("listitem")).toHaveCount(6);
  expect(warnings.splice(0)).toEqual([expect.stringMatching(/"pagSize".*did you mean "pageSize"/)]);
  await page.getByRole("button", { name: "Environment" }).click();
  await expect(page.getByRole("rowheader").filter({ hasText: "Unknown key" })).toHaveText([
    "mottoUnknown key",
    "pagSizeUnknown key. Did you mean pageSize?",
  ]);
});
