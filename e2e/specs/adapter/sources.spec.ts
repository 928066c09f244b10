import { body, json } from "../../support/site";
import { expect, test } from "../../support/test";

test.beforeEach(({ site }) => site.on("/config.json", json({})));

test("a URL from the environment is fetched with its header and without cookies", async ({
  page,
  site,
  openFixture,
}) => {
  site.head = `<script>window.token = "Bearer 1"; document.cookie = "a=1"</script>`;
  site.on("/config.json", json({ profileUrl: "me" }));
  site.on("/me", (response, request) =>
    json({ seen: [request.headers.authorization, request.headers.cookie] })(response, request),
  );
  await openFixture("sources");
  await expect(page.locator("#all")).toContainText(`"user":{"seen":["Bearer 1",null]}`);
});

test("with no such URL the source is skipped, and a missing global is named", async ({
  page,
  openFixture,
}) => {
  await openFixture("sources");
  await expect(page.locator("#sources")).toContainText("profile skipped");
  await expect(page.locator("#sources")).toContainText("window.APP_CONFIG is not set");
  await expect(page.locator("#all")).toHaveText(`{"theme":"light"}`);
});

for (const [name, token, profileUrl, cause] of [
  ["an invalid header", "SECRET\\n1", "me", `the header "authorization" is not valid`],
  ["user info", "", "http://ann:SECRET@127.0.0.1/me", "no user info"],
  ["a malformed URL", "", "http://[?SECRET", "is not a valid URL"],
  ["a query", "", "missing.json?SECRET", "missing.json answered with HTTP status 404"],
] as const) {
  test(`a request with ${name} fails without giving the secret away`, async ({
    page,
    site,
    openFixture,
    warnings,
  }) => {
    site.head = `<script>window.token = "${token}"</script>`;
    site.on("/config.json", json({ profileUrl }));
    await openFixture("sources");
    await expect(page.locator("#sources")).toContainText(cause);
    expect([await page.locator("#sources").textContent(), ...warnings].join()).not.toContain("SECRET");
  });
}

test("a global keeps big integers, and one that JSON cannot hold is an error", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/config.json", body("{}"));
  site.head = `<script>window.APP_CONFIG = { id: 9007199254740993n, deep: { gone: null }, run() {} }</script>`;
  await openFixture("sources");
  await expect(page.locator("#all")).toHaveText(`{"deep":{},"id":"9007199254740993","theme":"light"}`);
  site.head = `<script>window.APP_CONFIG = {}; APP_CONFIG.self = APP_CONFIG</script>`;
  await page.reload();
  await expect(page.locator("#sources")).toContainText("window.APP_CONFIG is not a plain object");
});

test("storage follows this tab's saves and another tab's changes, past a broken entry", async ({
  page,
  site,
  openFixture,
}) => {
  await openFixture("sources");
  await expect(page.locator("#all")).toContainText("light");
  const other = await page.context().newPage();
  await other.goto(site.url);
  await page.evaluate(() => window.save(`{"theme": "dark"}`));
  for (const tab of [page, other]) await expect(tab.locator("#all")).toContainText("dark");

  await other.evaluate(() => localStorage.setItem("preferences", "{broken"));
  await expect(page.locator("#sources")).toContainText("localStorage.preferences is not valid JSON");
  await expect(page.locator("#all")).toContainText("dark");
  await page.reload();
  await expect(page.locator("#sources")).toContainText("localStorage.preferences failed");
  await other.evaluate(() => localStorage.clear());
  await expect(page.locator("#sources")).toContainText("localStorage.preferences loaded");
});

test("full storage is an error, not a crash", async ({ page, openFixture }) => {
  await openFixture("sources");
  await expect(page.locator("#all")).toContainText("light");
  expect(await page.evaluate(() => window.save(`{"theme": "${"x".repeat(6 << 20)}"}`))).toContain(
    "the storage is full",
  );
});

test("blocked storage is a source error, not a crash", async ({ page, site, openFixture }) => {
  site.head = `<script>Object.defineProperty(window, "localStorage", { get() { throw new DOMException("", "SecurityError") } })</script>`;
  await openFixture("sources");
  await expect(page.locator("#sources")).toContainText("localStorage is blocked");
  expect(await page.evaluate(() => window.save("{}"))).toContain("blocked");
});
