import { readFileSync } from "node:fs";
import { join } from "node:path";
import { json } from "../../support/site";
import { expect, merge, test, wasmPath } from "../../support/test";

test("hooks and the plain function read the declared types, and follow changes", async ({
  page,
  site,
  openFixture,
  warnings,
}) => {
  site.on("/config.json", json({ apiUrl: "/v1" }));
  await openFixture("fields");
  await expect(page.locator("#fields")).toHaveText("/v1 12 Light None");
  expect(await page.evaluate(() => window.apiUrl(""))).toBe("/v1");

  await merge(page, { apiUrl: "/v2", theme: "dark", signIn: { issuer: "id.test" } });
  await expect(page.locator("#fields")).toHaveText(`/v2 12 Dark Some("id.test")`);
  expect(await page.evaluate(() => window.apiUrl(""))).toBe("/v2");
  expect(warnings).toEqual([]);
});

test("the plain function finds a scope's struct in that scope", async ({ page, site, openFixture }) => {
  site.inline(`{"apiUrl": "/v1"}`);
  site.on("/scope.json", json({ owner: "Ann" }));
  await openFixture("fields");
  await page.getByRole("button", { name: "Scope" }).click();
  await expect(page.locator("#owner")).toHaveText("Ann");
  expect(await page.evaluate(() => [window.owner(""), window.apiUrl("")])).toEqual(["Ann", "/v1"]);
});

// These apps panic, so each has a page of its own, which the usual check for panics does not watch.
for (const [mistake, fixture, call, fix] of [
  ["a hook outside the gate", "outside", undefined, /"apiUrl".*read it inside <EnvironmentGate>/],
  ["the plain function before the load", "fields", "apiUrl", /"apiUrl".*read it inside <EnvironmentGate>/],
  ["the plain function outside its scope", "fields", "owner", /"scope.owner".*no running setup names/],
] as const) {
  test(`${mistake} names the fix`, async ({ context, site }) => {
    const file = site.hold("/config.json");
    const page = await context.newPage();
    const messages: string[] = [];
    page.on("console", (message) => message.type() === "warning" && messages.push(message.text()));
    await page.addInitScript((name) => (window.fixture = name), fixture);
    await page.goto(site.url);
    if (call) {
      await file.requested;
      await expect(page.evaluate((name) => window[name](""), call)).rejects.toThrow();
    }
    await expect.poll(() => messages.join("\n")).toMatch(fix);
  });
}

test("the error view fits a phone with no stylesheet", async ({ page, site, openFixture }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  site.on("/config.json", json({ pageSize: "lots" }));
  await openFixture("fields");
  await expect(page.getByRole("alert").getByRole("listitem")).toHaveCount(2);
  expect(await page.locator("html").evaluate((html) => html.scrollWidth - html.clientWidth)).toBe(0);
});

test("a release build without the inspector has no code for suggestions", ({ site }) => {
  const wasm = readFileSync(join(site.folder, wasmPath(site)));
  const marks = ["is not defined", "did you mean", "a typo of it"];
  expect(marks.map((mark) => wasm.includes(mark))).toEqual([true, false, false]);
});
