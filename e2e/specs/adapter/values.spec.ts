import { expect, freezeTime, merge, takeNotes, test } from "../../support/test";

test("a live value follows, a static one keeps the first until cleared, an own one wins until unset", async ({
  page,
  openFixture,
}) => {
  const shown = page.locator("#live, #static, #own");
  await openFixture("values");
  await expect(shown).toHaveText(["none", "none", "7"]);
  await merge(page, { a: 0 });
  await expect(shown).toHaveText(["0", "0", "7"]);
  await merge(page, { a: 1 });
  await expect(shown).toHaveText(["1", "0", "7"]);
  await page.getByRole("button", { name: "Clear" }).click();
  await page.getByRole("button", { name: "Unset" }).click();
  await expect(shown).toHaveText(["1", "1", "1"]);
  await merge(page, { a: 2 });
  await expect(shown).toHaveText(["2", "1", "2"]);
});

test("a static value takes the first of two changes in one tick", async ({ page, openFixture }) => {
  await openFixture("values");
  await merge(page, {});
  await page.evaluate(() => [`{"a": 0}`, `{"a": 1}`].forEach((values) => window.merge(values)));
  await expect(page.locator("#live, #static")).toHaveText(["1", "0"]);
});

test("a reactive path is followed to its new value", async ({ page, openFixture }) => {
  await openFixture("values");
  await merge(page, { a: 1, b: 2 });
  await page.getByRole("button", { name: "Other path" }).click();
  await expect(page.locator("#reactive")).toHaveText("2");
  await merge(page, { b: 3 });
  await expect(page.locator("#reactive")).toHaveText("3");
});

test("a wrong type is logged once, yields nothing, and reaches an error boundary", async ({
  page,
  openFixture,
  warnings,
}) => {
  await openFixture("values");
  await expect(page.locator("#result")).toContainText(`"a" is not defined`);
  await merge(page, { a: "lots" });
  await expect(page.locator("#result")).toContainText("should be a whole number");
  await expect(page.locator("#live")).toHaveText("none");
  await merge(page, { a: 5 });
  await expect(page.locator("#result")).toHaveText("5");
  expect(warnings).toHaveLength(1);
});

test("prefixes nest, reach no sibling, and a read can opt out", async ({ page, openFixture }) => {
  await openFixture("values");
  await merge(page, { name: "root", outer: { name: "outer", inner: { name: "inner" } } });
  await expect(page.locator("#nested, #absolute, #outer, #sibling")).toHaveText([
    "inner",
    "root",
    "outer",
    "root",
  ]);
});

test("an async value suspends until a value comes, also at a new path, and stays live", async ({
  page,
  openFixture,
}) => {
  await freezeTime(page);
  await openFixture("values");
  await page.getByRole("button", { name: "Async" }).click();
  await merge(page, { a: null, b: "first" });
  await expect(page.locator("#async")).toHaveText("suspended");
  await page.getByRole("button", { name: "Other path" }).click();
  await expect(page.locator("#async")).toHaveText("first");
  await merge(page, { b: "second" });
  await expect(page.locator("#async")).toHaveText("second");
});

test("an async value gives up at its due time, and takes a value that comes later", async ({
  page,
  openFixture,
}) => {
  await freezeTime(page);
  await openFixture("values");
  await page.getByRole("button", { name: "Async" }).click();
  await page.clock.runFor(2_999);
  await expect(page.locator("#async")).toHaveText("suspended");
  await page.clock.runFor(1);
  await expect(page.locator("#async")).toHaveText("overdue");
  await merge(page, { a: 1 });
  await expect(page.locator("#async")).toHaveText("1");
});

test("changing one of 1,000 displayed values re-runs one effect, or renders one component", async ({
  page,
  openFixture,
}) => {
  await openFixture("thousand");
  await expect(page.getByRole("listitem")).toHaveCount(1000);
  expect(await takeNotes(page)).toHaveLength(1000);
  await merge(page, { k500: 1, k501: "0" });
  await expect(page.getByRole("listitem").nth(500)).toHaveText("1");
  expect(await takeNotes(page)).toEqual(["k500"]);
});
