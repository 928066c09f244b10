import { readFileSync } from "node:fs";
import { join } from "node:path";
import { body, json } from "../../support/site";
import { expect, takeNotes, test, wasmPath } from "../../support/test";

test("no child is built while a required source is slow, and a slow optional one holds nothing up", async ({
  page,
  site,
  openFixture,
}) => {
  const [required, optional] = [site.hold("/required.json"), site.hold("/upper.json")];
  await openFixture("order");
  await expect(page.getByText("Loading…")).toBeVisible();
  expect(await takeNotes(page)).toEqual([]);
  required.release(json({}));
  await expect(page.locator("#extra")).toHaveText("none");
  optional.release(json({ extra: "here" }));
  await expect(page.locator("#extra")).toHaveText("here");
  expect(await takeNotes(page)).toEqual(["child"]);

  await page.getByRole("button", { name: "Late gate" }).click();
  expect(await takeNotes(page)).toEqual(["late child"]);
});

for (const arrivals of [
  ["lower", "upper"],
  ["upper", "lower"],
] as const) {
  test(`the declared order wins when ${arrivals[0]} answers first`, async ({ page, site, openFixture }) => {
    site.on("/required.json", json({}));
    const held = { lower: site.hold("/lower.json"), upper: site.hold("/upper.json") };
    await openFixture("order");
    held[arrivals[0]].release(json({ winner: arrivals[0] }));
    await expect(page.locator("#winner")).toHaveText(arrivals[0]);
    held[arrivals[1]].release(json({ winner: arrivals[1], extra: "both are in" }));
    await expect(page.locator("#extra")).toHaveText("both are in");
    await expect(page.locator("#winner")).toHaveText("upper");
  });
}

test("without a <base>, a relative URL resolves against the root and not the deep link", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/required.json", json({ winner: "root" }));
  await openFixture("order", "/a/deep/link");
  await expect(page.locator("#winner")).toHaveText("root");
});

test("unmounting the provider aborts its request and builds no child", async ({
  page,
  site,
  openFixture,
}) => {
  const file = site.hold("/required.json");
  await openFixture("unmount");
  await page.getByRole("button", { name: "Provider" }).click();
  await file.requested;
  await page.getByRole("button", { name: "Provider" }).click();
  await file.aborted;
  expect(await takeNotes(page)).toEqual([]);
});

test("an app awaits the load, reads a value before mounting, and hands the environment over", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/required.json", json({ dsn: "errors.test" }));
  await openFixture("awaited");
  await expect(page.locator("#dsn")).toHaveText("errors.test");
  expect(await takeNotes(page)).toEqual(["reporting to errors.test", "child"]);
  expect(site.count("/required.json")).toBe(1);
});

test("an awaited load that failed shows its error in the provider, and can be retried", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/required.json", body("", 500));
  await openFixture("awaited");
  await expect(page.getByRole("alert")).toContainText("500");
  site.on("/required.json", json({ dsn: "errors.test" }));
  await page.getByRole("button", { name: "Retry" }).click();
  await expect(page.locator("#dsn")).toHaveText("errors.test");
});

test("without its feature, none of the inspector is in the wasm", ({ site }) => {
  const wasm = readFileSync(join(site.folder, wasmPath(site)));
  expect(["milieu-inspector", "milieu.overrides", "milieu-error"].map((mark) => wasm.includes(mark))).toEqual(
    [false, false, true],
  );
});
