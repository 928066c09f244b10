import { json } from "../../support/site";
import { expect, freezeTime, merge, takeNotes, test } from "../../support/test";

test("a flag that is 400 ms late shows the pending view, then the page, and nothing between", async ({
  page,
  site,
  openFixture,
}) => {
  await freezeTime(page);
  const flags = site.hold("/flags.json");
  await openFixture("flags", "/labs");
  await expect(page.getByText("pending")).toBeVisible();
  await page.clock.runFor(400);
  flags.release(json({ labs: true }));
  await expect(page.getByLabel("Idea")).toBeVisible();
  await page.clock.runFor(10_000);
  expect(await takeNotes(page)).toEqual(["pending", "labs"]);
  await expect(page).toHaveURL(`${site.url}/labs`);
});

test("at the due time the guard redirects, and Back goes to the page before", async ({
  page,
  site,
  openFixture,
}) => {
  await freezeTime(page);
  site.hold("/flags.json");
  await openFixture("flags", "/features");
  await page.getByRole("link", { name: "To labs" }).click();
  await expect(page).toHaveURL(`${site.url}/labs`);
  await page.clock.runFor(4_999);
  await expect(page.getByText("pending")).toBeVisible();
  await page.clock.runFor(1);
  await expect(page).toHaveURL(`${site.url}/`);
  await page.goBack();
  await expect(page).toHaveURL(`${site.url}/features`);
});

for (const way of ["a link", "the address bar"]) {
  test(`a flag that is off redirects from ${way}, and Back goes to the page before`, async ({
    page,
    site,
    openFixture,
  }) => {
    site.on("/flags.json", json({}));
    await openFixture("flags", "/features");
    await expect(page.locator("#variant")).toHaveText("other");
    await (way === "a link"
      ? page.getByRole("link", { name: "To labs" }).click()
      : page.goto(`${site.url}/labs`));
    await expect(page.getByText("home")).toBeVisible();
    await expect(page).toHaveURL(`${site.url}/`);
    expect(await takeNotes(page)).not.toContain("labs");
    await page.goBack();
    await expect(page).toHaveURL(`${site.url}/features`);
    await expect(page.locator("#variant")).toBeVisible();
  });
}

test("an unrelated change keeps the page and its field, and turning the flag off leaves it", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/flags.json", json({ labs: true }));
  await openFixture("flags", "/labs");
  await page.getByLabel("Idea").fill("half-ty");
  await takeNotes(page);
  await merge(page, { other: 1, flags: { first: true, labs: "yes" } });
  await expect(page.getByLabel("Idea")).toHaveValue("half-ty");
  await merge(page, { flags: { labs: false } });
  await expect(page).toHaveURL(`${site.url}/`);
  await expect(page.getByText("home")).toBeVisible();
  expect(await takeNotes(page)).toEqual(["home"]);
});

test("a guard on paths waits for them, and null does not count", async ({ page, site, openFixture }) => {
  site.on("/flags.json", json({}));
  await openFixture("flags", "/account");
  await merge(page, { user: { id: 1, name: null } });
  expect(await takeNotes(page)).toEqual(["pending"]);
  await merge(page, { user: { name: "Ann" } });
  await expect(page.getByText("account", { exact: true })).toBeVisible();
});

test("Feature shows its fallback or pending view meanwhile, and follows its flag's name", async ({
  page,
  site,
  openFixture,
}) => {
  const flags = site.hold("/flags.json");
  await openFixture("flags", "/features");
  await expect(page.locator("#named, #variant")).toHaveText(["off", "pending"]);
  flags.release(json({ second: true, color: "blue" }));
  await expect(page.locator("#named, #variant")).toHaveText(["off", "blue"]);
  expect(await takeNotes(page)).toEqual(["off"]);
  await page.getByRole("button", { name: "Other flag" }).click();
  await expect(page.locator("#named")).toHaveText("on");
  expect(await takeNotes(page), "a component that both branches have is built anew").toEqual(["on"]);
});

test("a guard's due time does not follow the visitor to another guarded route", async ({
  page,
  site,
  openFixture,
}) => {
  await freezeTime(page);
  site.hold("/flags.json");
  await openFixture("flags", "/labs");
  await expect(page.getByText("pending")).toBeVisible();
  await page.getByRole("link", { name: "To the account" }).click();
  await expect(page).toHaveURL(`${site.url}/account`);
  await page.clock.runFor(10_000);
  await merge(page, { user: { id: 1, name: "Ann" } });
  await expect(page.getByText("account", { exact: true })).toBeVisible();
});
