import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { json, Site } from "./site";

export { expect };

export interface Options {
  /** A folder below `target/e2e`, where `scripts/test` leaves the release builds. */
  build: string;
}

interface Fixtures {
  site: Site;
  /** What Milieu has logged. */
  warnings: string[];
  /** Starts the example with these values, in whichever way it takes them, and opens a page of it. */
  openShop: (values: object, path?: string) => Promise<void>;
  /** Opens one of an adapter's fixture apps. */
  openFixture: (name: string, path?: string) => Promise<void>;
}

declare global {
  interface Window {
    fixture: string;
    notes: string[];
    merge(json: string): string | undefined;
    save(json: string): string | undefined;
  }
}

export const ROOT: string = join(import.meta.dirname, "../..");

export const test = base.extend<Options & Fixtures>({
  build: ["", { option: true }],

  site: async ({ build }, use) => {
    const site = new Site(join(ROOT, "target/e2e", build));
    await site.start();
    await use(site);
    site.stop();
  },

  // Every test also shows that nothing panicked.
  page: async ({ page }, use) => {
    const crashes: string[] = [];
    page.on("pageerror", (error) => crashes.push(error.message));
    page.on("console", (message) => message.text().includes("panicked") && crashes.push(message.text()));
    await use(page);
    expect(crashes).toEqual([]);
  },

  warnings: async ({ page }, use) => {
    const warnings: string[] = [];
    page.on("console", (message) => message.text().startsWith("milieu:") && warnings.push(message.text()));
    await use(warnings);
  },

  openShop: async ({ page, site }, use) => {
    await use(async (values, path = "/") => {
      site.on("/config.json", json(values));
      await page.goto(site.url + path);
    });
  },

  openFixture: async ({ page, site }, use) => {
    await use(async (name, path = "/") => {
      await page.context().addInitScript((fixture) => Object.assign(window, { fixture, notes: [] }), name);
      await page.goto(site.url + path);
    });
  },
});

/** The path of the build's wasm file. */
export function wasmPath(site: Site): string {
  return `/${readdirSync(site.folder).find((name) => name.endsWith(".wasm"))}`;
}

/** What a fixture has noted since the last call. */
export function takeNotes(page: Page): Promise<string[]> {
  return page.evaluate(() => window.notes.splice(0));
}

/** Writes to a fixture's environment. */
export async function merge(page: Page, values: object): Promise<void> {
  await page.waitForFunction(() => "merge" in window, undefined, { polling: 50 });
  expect(await page.evaluate((text) => window.merge(text), JSON.stringify(values))).toBeUndefined();
}

/** Stops the page's clock before it loads, so that only `page.clock.runFor` moves it. */
export async function freezeTime(page: Page): Promise<void> {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
}
