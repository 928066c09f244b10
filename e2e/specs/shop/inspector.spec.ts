import { readFileSync } from "node:fs";
import { join } from "node:path";
import { body } from "../../support/site";
import { expect, started, test, wasmPath } from "../../support/test";

test("by keyboard alone, it explains, overrides, survives a reload and clears", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern", pageSize: 3 });
  const button = page.getByRole("button", { name: /^Environment/ });
  await expect(page.locator("h1")).toBeVisible();
  await page.keyboard.press("Shift+Tab");
  await expect(button).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Search the environment")).toBeFocused();
  await page.keyboard.type("pagesize");
  const rows = page.getByRole("table", { name: "Values" }).locator("tbody tr");
  await expect(rows).toHaveText([/pageSize.*(config\.json|server).*hides 6 from defaults/]);

  for (let step = 0; step < 3; step++) await page.keyboard.press("Tab");
  await page.keyboard.type("2");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("listitem")).toHaveCount(2);
  await expect(rows).toHaveText([/overrides.*hides "?3"? .*hides 6/]);
  await expect(page.getByLabel("pageSize", { exact: true })).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(button).toBeFocused();
  await expect(rows).toHaveCount(0);

  await page.reload();
  await started(page);
  await expect(page.getByRole("listitem")).toHaveCount(2);
  await expect(button).toHaveText("Environment: 1 override");
  await button.press("Space");
  await page.getByRole("button", { name: "Clear overrides" }).press("Enter");
  await expect(page.getByRole("listitem")).toHaveCount(3);
  await expect(button).toHaveText("Environment");
});

test("a flag is overridden for this tab only, and the override can be undone", async ({
  page,
  site,
  openShop,
}) => {
  await openShop({ shopName: "Fern", flags: { labs: true } }, "/labs");
  await page.getByRole("button", { name: "Environment" }).click();
  await page.getByRole("checkbox", { name: "flags.labs" }).press("Space");
  await expect(page.getByRole("list", { name: "Products" })).toBeVisible();

  const other = await page.context().newPage();
  await other.goto(`${site.url}/labs`);
  await expect(other.locator("h2")).toHaveText("Labs");

  await page.getByRole("button", { name: "Undo the override of flags.labs" }).click();
  await expect(page.getByRole("link", { name: "Labs" })).toBeVisible();
});

test("an override that breaks the configuration is refused and the others stay", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern" });
  await page.getByRole("button", { name: "Environment" }).click();
  for (const [path, value] of Object.entries({ shopName: "2024", pageSize: "lots" })) {
    await page.getByLabel(path, { exact: true }).fill(value);
    await page.keyboard.press("Enter");
  }
  await expect(page.getByText(/"pageSize" should be a whole number/)).toBeVisible();
  await expect(page.getByLabel("pageSize", { exact: true })).toHaveValue("6");
  await page.reload();
  await expect(page.locator("h1")).toHaveText("2024");
});

test("it shows a scope's values and failures, reloads, and overrides above the scope", async ({
  page,
  site,
  openShop,
}) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await page.getByRole("button", { name: "Environment" }).click();
  await page.getByLabel("Environment to show").selectOption("Scope CheckoutConfig");
  await page.getByRole("textbox", { name: "checkout.shipping" }).fill("0");
  await page.keyboard.press("Enter");
  await expect(page.getByText("Shipping costs €0.00.")).toBeVisible();

  site.on("/checkout.json", body("", 503));
  await page.getByRole("button", { name: "Reload" }).click();
  await expect(
    page.getByRole("table", { name: "Sources" }).getByRole("row").filter({ hasText: "checkout.json" }),
  ).toContainText(/failed.*503/);
  await expect(page.getByRole("radio")).toHaveCount(3);
});

test("it has doc comments, unset fields and a list for an enum", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  await page.getByRole("button", { name: "Environment" }).click();
  const unset = page.getByRole("row").filter({ has: page.getByLabel("unleashToken", { exact: true }) });
  await expect(unset).toContainText(/A frontend token for that server\..*not set/);

  const order = page.getByRole("combobox", { name: "order" });
  await expect(order.getByRole("option")).toHaveText(["featured", "name", "price"]);
  await expect(order).toHaveValue("featured");
  await order.selectOption("price");
  await expect(page.getByRole("listitem").first()).toContainText("Aloe");
  await expect(order).toHaveValue("price");
  await page.getByRole("button", { name: "Undo the override of order" }).click();
  await expect(order).toHaveValue("featured");
  await expect(order).toBeFocused();
});

test("it copies a variable's name, and fits a phone", async ({ page, context, openShop }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.setViewportSize({ width: 360, height: 740 });
  await openShop({ shopName: "Fern" });
  await page.getByRole("button", { name: "Environment" }).click();
  await page.getByRole("button", { name: "Copy APP_FLAGS__NEW_LOGO" }).click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe("APP_FLAGS__NEW_LOGO");
  const panel = page.locator(".milieu-inspector section");
  expect(await panel.evaluate((section) => section.scrollWidth - section.clientWidth)).toBe(0);
});

test("its code is in the wasm of a build with its feature", ({ site }) => {
  const wasm = readFileSync(join(site.folder, wasmPath(site)));
  expect(["milieu-inspector", "milieu.overrides"].map((mark) => wasm.includes(mark))).toEqual([true, true]);
});
