import type { Locator, Page } from "@playwright/test";

/** The parts of the inspector on a page. */
export interface Inspector {
  button: Locator;
  panel: Locator;
  search: Locator;
  /** The rows of the table of values. */
  rows: Locator;
  field(path: string): Locator;
  row(path: string): Locator;
  undo(path: string): Locator;
  open(): Promise<void>;
  /** Uses the form, which takes any path. */
  override(path: string, value: string): Promise<void>;
  clear(): Promise<void>;
}

export const OVERRIDES_KEY: string = "milieu.overrides.v1";

export function inspectorOf(page: Page): Inspector {
  const button = page.getByRole("button", { name: /^Environment/ });
  const rows = page.getByRole("table", { name: "Values" }).locator("tbody tr");
  const field = (path: string): Locator => page.getByLabel(path, { exact: true });
  return {
    button,
    panel: page.locator(".milieu-inspector section"),
    search: page.getByLabel("Search the environment"),
    rows,
    field,
    row: (path) => rows.filter({ has: field(path) }),
    undo: (path) => page.getByRole("button", { name: `Undo the override of ${path}`, exact: true }),
    open: () => button.click(),
    override: async (path, value) => {
      await page.getByLabel("Path to override").fill(path);
      await page.getByLabel("Its value").fill(value);
      await page.keyboard.press("Enter");
    },
    clear: () => page.getByRole("button", { name: "Clear overrides" }).click(),
  };
}

export function storedOverrides(page: Page): Promise<unknown> {
  return page.evaluate((key): unknown => JSON.parse(sessionStorage.getItem(key) ?? "{}"), OVERRIDES_KEY);
}
