// The build is the released storefront, and the server is today's.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "../../support/test";

test("a released tab starts from the page or the JSON, and follows the stream", async ({
  page,
  site,
  startApp,
  warnings,
}) => {
  const folder = mkdtempSync(join(tmpdir(), "milieu-released-"));
  const file = join(folder, "config.toml");
  for (const hasInlineBlock of [true, false]) {
    writeFileSync(file, `shopName = "Fern"\nflags.labs = true`);
    await startApp({ CONFIG_FILE: file, APP_PAGE_SIZE: "2" });
    if (!hasInlineBlock) site.on("/labs", site.page);
    const stream = page.waitForRequest("**/config/stream");
    await page.goto(`${site.url}/labs`);
    await expect(page.locator("h1, h2")).toHaveText(["Fern", "Labs"]);
    expect((await stream).headers()["milieu-build"]).toBeUndefined();
    writeFileSync(file, `shopName = "Moss"`);
    await expect(page).toHaveURL(`${site.url}/`);
    await expect(page.locator("h1")).toHaveText("Moss");
    await expect(page.getByRole("listitem")).toHaveCount(2);
  }
  expect(site.count("/config.json")).toBe(1);
  expect(warnings).toEqual([]);
  rmSync(folder, { recursive: true });
});
