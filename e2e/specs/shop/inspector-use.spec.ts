// Finding a value in the inspector, and changing it with a mouse, a keyboard or a finger.

import { inspectorOf, storedOverrides } from "../../support/inspector";
import { expect, test } from "../../support/test";

test("the reason for a refusal is in sight, beside the field", async ({ page, openShop }) => {
  await page.setViewportSize({ width: 375, height: 667 });
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.field("pageSize").fill("lots");
  await page.keyboard.press("Enter");
  const reason = inspector.row("pageSize").getByText(/should be a whole number/);
  await expect(reason).toBeInViewport({ ratio: 0.9 });
  await expect(inspector.field("pageSize")).toBeInViewport();
  await expect(inspector.panel).not.toContainText("milieu.overrides");
});

test("a search finds a variable, another spelling and a scope's value, or says that it has not", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.getByRole("radio")).toHaveCount(3);
  const inspector = inspectorOf(page);
  await inspector.open();
  const searches = {
    APP_FLAGS__NEW_LOGO: /^flags\.newLogo/,
    "theme-color": /^themeColor/,
    "checkout.shipping": /^checkout\.shipping.*in Scope CheckoutConfig/,
  };
  for (const [search, row] of Object.entries(searches)) {
    await inspector.search.fill(search);
    await expect(inspector.rows).toHaveText([row]);
  }
  await inspector.search.fill("zebra");
  await expect(inspector.panel).toContainText("No value matches the search.");
});

test("a scope's override is no unknown key in the app's view", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" }, "/checkout");
  await expect(page.getByRole("radio")).toHaveCount(3);
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("checkout.shipping", "1");
  await expect(inspector.row("checkout.shipping")).toContainText("What shipping costs.");
  await expect(inspector.panel).not.toContainText("Unknown key");
});

test("a click right after typing arrives, and the typed value is saved", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.field("currency").fill("£");
  await inspector.field("flags.labs").click({ delay: 100 });
  await expect.poll(() => storedOverrides(page)).toEqual({ currency: "£", flags: { labs: true } });
  await expect(inspector.field("flags.labs")).toBeChecked();
});

test("Escape saves no half-typed value", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.field("shopName").pressSequentially("Mo");
  await page.keyboard.press("Escape");
  await expect(inspector.button).toBeFocused();
  expect(await storedOverrides(page)).toEqual({});
});

test("Undo gives the focus to the field, or to the search if the row is gone", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "2");
  await inspector.override("extra", "1");
  await inspector.undo("pageSize").press("Enter");
  await expect(inspector.field("pageSize")).toBeFocused();
  await inspector.undo("extra").press("Enter");
  await expect(inspector.search).toBeFocused();
});

test("on a phone every button is 44 px high", async ({ page, openShop }) => {
  await page.setViewportSize({ width: 375, height: 667 });
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "2");
  const heights = await page
    .locator(".milieu-inspector button:visible")
    .evaluateAll((buttons) => buttons.map((it) => it.getBoundingClientRect().height));
  expect(heights.length).toBeGreaterThan(10);
  expect(Math.min(...heights)).toBeGreaterThanOrEqual(44);
});

test("a doc comment's code has no backticks", async ({ page, openShop }) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await expect(inspector.row("greeting").locator("code")).toHaveText("{{ count }}");
  await expect(inspector.panel).not.toContainText("`");
});
