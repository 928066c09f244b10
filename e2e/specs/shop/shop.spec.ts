import { json } from "../../support/site";
import { expect, test } from "../../support/test";

const SHOPS = [
  { shopName: "Fern & Moss", pageSize: 3, themeColor: "#2f6b4f" },
  { shopName: "Zoë's 植物", pageSize: 5, themeColor: "#7a3b69" },
  { shopName: "007", pageSize: 9, themeColor: "#1d4e89" },
];

for (const shop of SHOPS) {
  for (const path of ["/", "/plants/ferns/boston"]) {
    test(`one build becomes the shop "${shop.shopName}" at ${path}`, async ({ page, openShop, warnings }) => {
      await openShop(shop, path);
      await expect(page.locator("h1")).toHaveText(shop.shopName);
      await expect(page).toHaveTitle(shop.shopName);
      await expect(page.locator("meta[name=theme-color]")).toHaveAttribute("content", shop.themeColor);
      await expect(page.getByRole("list", { name: "Products" }).getByRole("listitem")).toHaveCount(
        shop.pageSize,
      );
      expect(warnings).toEqual([]);
    });
  }
}

test("the products are paged by pageSize", async ({ page, openShop }) => {
  await openShop({ shopName: "Shop", pageSize: "10" });
  await page.getByRole("button", { name: "Next" }).click();
  await expect(page.getByText("Page 2 of 2")).toBeVisible();
  await expect(page.getByRole("listitem")).toHaveCount(4);
  await expect(page.getByRole("button", { name: "Next" })).toBeDisabled();
});

test("markup in a value stays text", async ({ page, openShop }) => {
  const shopName = `<img src=x onerror="throw 1"></script><b>&amp;`;
  await openShop({ shopName });
  await expect(page.locator("h1")).toHaveText(shopName);
  await expect(page.locator("h1 *")).toHaveCount(0);
});

test("the greeting is filled from a local variable and the environment", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern", greeting: "{{ count }} plants at {{shopName}}, {{ unknown }}" });
  await expect(page.getByText("14 plants at Fern, {{ unknown }}")).toBeVisible();
});

test("a flag chooses the logo", async ({ page, openShop }) => {
  await openShop({ shopName: "Shop" });
  await expect(page.getByRole("img", { name: "logo" })).toHaveAccessibleName("Old logo");
  await openShop({ shopName: "Shop", flags: { newLogo: true } });
  await expect(page.getByRole("img", { name: "logo" })).toHaveAccessibleName("New logo");
});

test("/labs opens with its flag, and redirects without", async ({ page, openShop }) => {
  await openShop({ shopName: "Shop", flags: { labs: true } }, "/labs");
  await expect(page.locator("h2")).toHaveText("Labs");
  await openShop({ shopName: "Shop" }, "/labs");
  await expect(page).toHaveURL((url) => url.pathname === "/");
  await expect(page.getByRole("list", { name: "Products" })).toBeVisible();
});

test("the checkout's file is requested only when its route is opened", async ({ page, site, openShop }) => {
  await openShop({ shopName: "Shop" });
  await expect(page.locator("h1")).toBeVisible();
  expect(site.count("/checkout.json")).toBe(0);
  await page.getByRole("link", { name: "Checkout" }).click();
  await expect(page.getByText("Shipping costs €4.90.")).toBeVisible();
  await expect(page.getByRole("radio")).toHaveCount(3);
  expect(site.count("/checkout.json")).toBe(1);
});

test("the latest search wins, on the configured base URL", async ({ page, site, openShop }) => {
  await openShop({ shopName: "Shop", apiUrl: "/v2/" });
  const slow = site.hold("/v2/products.json");
  await page.getByLabel("Search plants").fill("a");
  await slow.requested;
  site.on("/v2/products.json", json([{ name: "Aloe" }]));
  await page.getByLabel("Search plants").fill("al");
  await expect(page.getByLabel("Search results")).toHaveText("Aloe");

  const late = page.waitForEvent("requestfinished", (request) => request.url().endsWith("q=a"));
  slow.release(json([{ name: "Stale plant" }]));
  await late;
  await page.getByRole("button", { name: "Next" }).click();
  await expect(page.getByText("Page 2")).toBeVisible();
  await expect(page.getByLabel("Search results")).toHaveText("Aloe");
});
