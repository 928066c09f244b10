import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";

/** A file of `e2e/stored`, which holds what a release has written. */
export function stored(name: string): string {
  return readFileSync(join(import.meta.dirname, "../stored", name), "utf8");
}

type Area = "localStorage" | "sessionStorage";

/** Makes a stored file the entry under `key` before each page loads. */
export async function restore(page: Page, area: Area, key: string, name: string): Promise<void> {
  await page.addInitScript(([area, key, text]) => window[area].setItem(key, text), [
    area,
    key,
    stored(name),
  ] as const);
}

export function entry(page: Page, area: Area, key: string): Promise<string | null> {
  return page.evaluate(([area, key]) => window[area].getItem(key), [area, key] as const);
}
