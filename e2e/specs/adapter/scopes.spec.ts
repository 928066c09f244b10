import type { Page } from "@playwright/test";
import { body, json } from "../../support/site";
import { expect, freezeTime, merge, takeNotes, test } from "../../support/test";

const click = (page: Page, name: string): Promise<void> => page.getByRole("button", { name }).click();

test("a scope's values stay inside it, and the parent's updates reach it", async ({
  page,
  site,
  openFixture,
}) => {
  site.on("/scope.json", json({ owner: "scope" }));
  await openFixture("scopes");
  await click(page, "Scope");
  const shown = page.locator("#inside, #inherited, #sibling, #parent");
  await expect(shown).toHaveText(["scope", "first", "parent", "parent"]);
  await merge(page, { common: "second" });
  await expect(shown).toHaveText(["scope", "second", "parent", "parent"]);
});

test("leaving a scope aborts its request", async ({ page, site, openFixture }) => {
  const file = site.hold("/scope.json");
  await openFixture("scopes");
  await click(page, "Scope");
  await file.requested;
  await click(page, "Scope");
  await file.aborted;
  await expect(page.locator("#parent")).toHaveText("parent");
});

test("leaving a scope clears its timer, and staying shows its failure there alone", async ({
  page,
  site,
  openFixture,
}) => {
  await freezeTime(page);
  site.on("/scope.json", body("", 503));
  await openFixture("scopes");
  // The delay of each timer that is running.
  await page.evaluate(() => {
    const running = new Map<unknown, string>();
    const [set, clear] = [window.setTimeout.bind(window), window.clearTimeout.bind(window)];
    Object.assign(window, {
      setTimeout: (callback: () => void, delay: number) => {
        const id = set(callback, delay);
        window.notes = [...running.set(id, delay <= 500 ? "back-off" : "timeout").values()];
        return id;
      },
      clearTimeout: (id: number) => {
        clear(id);
        running.delete(id);
        window.notes = [...running.values()];
      },
    });
  });
  const timers = (): Promise<string[]> => page.evaluate(() => window.notes);
  await click(page, "Scope");
  await expect.poll(timers).toEqual(["back-off"]);
  await click(page, "Scope");
  await expect.poll(timers).toEqual([]);

  await click(page, "Scope");
  await expect.poll(timers).toEqual(["back-off"]);
  await page.clock.runFor(500);
  await expect(page.getByRole("alert")).toContainText("scope.json answered with HTTP status 503");
  await expect(page.locator("#sibling, #parent")).toHaveText(["parent", "parent"]);
  expect(site.count("/scope.json")).toBe(3);
});

test("a latest-wins task ends with its component", async ({ page, site, openFixture }) => {
  await freezeTime(page);
  site.on("/scope.json", json({}));
  await openFixture("scopes");
  for (const name of ["Scope", "Task", "Task"]) await click(page, name);
  await page.clock.runFor(1000);
  expect(await takeNotes(page)).toEqual(["task finished"]);
  for (const name of ["Task", "Scope"]) await click(page, name);
  await page.clock.runFor(1000);
  expect(await takeNotes(page)).toEqual([]);
});

test("a shared scope loads once, even if left early, and its values stay", async ({
  page,
  site,
  openFixture,
}) => {
  const file = site.hold("/shared.json");
  await openFixture("scopes");
  await click(page, "Shared");
  await file.requested;
  await click(page, "Shared");
  file.release(json({ kept: "for all" }));
  await expect(page.locator("#kept")).toHaveText("for all");
  await click(page, "Shared");
  await expect(page.getByText("shared child")).toBeVisible();
  expect(site.count("/shared.json")).toBe(1);
});
