// The shop, compiled with the variable by which `dx` names its `base_path`.

import { json } from "../../support/site";
import { expect, test } from "../../support/test";

test("the files and the routes lie under the base path of dx", async ({ page, site }) => {
  site.on("/shop/config.json", json({ shopName: "Below" }));
  site.on("/shop/checkout.json", json({ shipping: 1, methods: [] }));
  await page.goto(`${site.url}/shop/labs`);
  await expect(page.locator("h1")).toHaveText("Below");
  await expect(page).toHaveURL(`${site.url}/shop/`);
  await page.getByRole("link", { name: "Checkout" }).click();
  await expect(page.getByText("Shipping costs €1.00.")).toBeVisible();
  await expect(page).toHaveURL(`${site.url}/shop/checkout`);
});
