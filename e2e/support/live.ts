import type { Locator, Page } from "@playwright/test";
import { test as base, expect } from "./test";

/** What every kind of read gives at one path. */
export interface Inspection {
  flag: "On" | "Off" | "Pending";
  isBlue: boolean;
  value: unknown;
  /** `flags.kill` by its typed key and in the whole struct. Its default is true. */
  typed: boolean;
  whole: boolean;
  isReady: boolean;
  explanations: string;
}

interface Fixtures {
  /** Opens the fixture with the source that `scenario` names, and these globals. */
  openLive: (scenario: string, globals?: Record<string, string>, path?: string) => Promise<void>;
  /** All values, as JSON. */
  values: Locator;
  /** Each source's id, state and error. The scenario's has the id `live`. */
  sources: Locator;
}

export const test = base.extend<Fixtures>({
  openLive: async ({ page, openFixture }, use) => {
    await use(async (scenario, globals = {}, path = "/") => {
      await page.addInitScript((all) => Object.assign(window, all), {
        scenario,
        target: "/live",
        ...globals,
      });
      await openFixture("sources", path);
      await expect.poll(() => page.evaluate(() => "reloadAll" in window), { intervals: [20] }).toBe(true);
    });
  },
  values: ({ page }, use) => use(page.locator("#all")),
  sources: ({ page }, use) => use(page.locator("#sources")),
});

export async function inspect(page: Page, path: string): Promise<Inspection> {
  return JSON.parse(await page.evaluate((json) => window.inspect(json), JSON.stringify(path))) as Inspection;
}

/** Resolves with the error, if any, once the flag services have answered. The empty id signs out. */
export function setUser(page: Page, id: string): Promise<string | undefined> {
  return page.evaluate((json) => window.setUser(json), JSON.stringify(id));
}

/** A request of the page's own, after which any that it made earlier has arrived too. */
export async function settle(page: Page): Promise<void> {
  await page.evaluate(() => fetch("/settled.json").then((response) => response.text()));
}
