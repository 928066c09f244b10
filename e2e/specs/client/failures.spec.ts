// These hold for the provider and for `load` alike.

import { body, json, type Handler, type Site } from "../../support/site";
import { expect, freezeTime, test } from "../../support/test";

const HUGE = `{"shopName": "${"x".repeat(9 << 20)}"}`;

const FAILURES: [string, (site: Site) => Handler, RegExp][] = [
  ["a 404", () => body("", 404), /config\.json answered with HTTP status 404/],
  ["a 503", () => body("busy", 503), /config\.json answered with HTTP status 503/],
  ["a dropped connection", () => (response) => response.destroy(), /config\.json could not be fetched/],
  ["index.html", (site) => site.page, /config\.json is an HTML page/],
  ["an empty file", () => body(""), /config\.json is empty/],
  ["broken JSON", () => body(`{\n  "shopName" "x" }`), /config\.json is not valid JSON at line 2, column 14/],
  [
    "Latin-1",
    () => body(Buffer.from(`{"shopName": "Zoë"}`, "latin1")),
    /config\.json is not UTF-8 at line 1, column 17/,
  ],
  ["9 MiB", () => body(HUGE), /config\.json is larger than the limit of 8 MiB/],
  [
    "9 MiB with no length and no end",
    () => (response) => response.write(HUGE),
    /config\.json is larger than the limit/,
  ],
  [
    "bad values",
    () => json({ pageSize: "lots" }),
    /"shopName" is not defined[^]*"pageSize" should be a whole number.*config\.json/,
  ],
];

for (const [name, handler, message] of FAILURES) {
  test(`${name} shows an alert, and a retry works once it is mended`, async ({ page, site }) => {
    site.on("/config.json", handler(site));
    await page.goto(site.url, { waitUntil: "commit" });
    await expect(page.getByRole("alert")).toContainText(message);
    await expect(page.locator("h1")).toHaveCount(0);
    site.on("/config.json", json({ shopName: "Mended" }));
    await page.getByRole("alert").getByRole("button", { name: "Retry" }).click();
    await expect(page.locator("h1")).toHaveText("Mended");
    await expect(page.getByRole("alert")).toHaveCount(0);
  });
}

test("a hung server shows an alert after ten seconds, and a retry works", async ({ page, site }) => {
  await freezeTime(page);
  const file = site.hold("/config.json");
  await page.goto(site.url, { waitUntil: "commit" });
  await file.requested;
  await expect(page.getByText("Loading…")).toBeVisible();
  await page.clock.runFor(9_999);
  await expect(page.getByText("Loading…")).toBeVisible();
  await page.clock.runFor(1);
  await expect(page.getByRole("alert")).toContainText("config.json timed out after 10 s");
  site.on("/config.json", json({ shopName: "Mended" }));
  await page.getByRole("button", { name: "Retry" }).click();
  await expect(page.locator("h1")).toHaveText("Mended");
});

test("an unreadable inline block fails, and does not slip onto the file", async ({ page, site }) => {
  site.inline(`{"shopName": $NAME}`);
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText(
    "the inline block is not valid JSON at line 1, column 14",
  );
  expect(site.count("/config.json")).toBe(0);
});

test("the error view has a sentence for the visitor, and then a list of problems", async ({ page, site }) => {
  site.on("/config.json", json({ shopNmae: "Fern", pageSize: "lots" }));
  await page.goto(site.url);
  const alert = page.getByRole("alert");
  await expect(alert).toHaveText(/^Sorry, this page could not load its settings\./);
  await expect(alert.getByRole("listitem")).toHaveText([
    /"shopName" is not defined; is "shopNmae" \(set by config\.json\) a typo of it\?$/,
    /"pageSize" should be a whole number.*"lots" \(set by config\.json\)$/,
  ]);
});

test("a missing value names the file or the block that lacks it", async ({ page, site }) => {
  site.on("/config.json", json({}));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText(/"shopName" is not defined in \S*config\.json/);
  site.inline("{}");
  await page.reload();
  await expect(page.getByRole("alert")).toContainText('"shopName" is not defined in the inline block');
});

test("the real cause comes first, and a failed Retry keeps the focus", async ({ page, site }) => {
  site.on("/config.json", body("", 404));
  await page.goto(site.url);
  const first = page.getByRole("alert").getByRole("listitem").first();
  await expect(first).toContainText("HTTP status 404");
  site.on("/config.json", body("", 503));
  await page.getByRole("button", { name: "Retry" }).press("Enter");
  await expect(first).toContainText("HTTP status 503");
  await expect(page.getByRole("button", { name: "Retry" })).toBeFocused();
});

test("a load that the network has failed is tried again when the browser is back online", async ({
  page,
  site,
  context,
}) => {
  site.on("/config.json", (response) => response.destroy());
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("could not be fetched");
  await context.setOffline(true);
  site.on("/config.json", json({ shopName: "Mended" }));
  await context.setOffline(false);
  await expect(page.locator("h1")).toHaveText("Mended");
});
