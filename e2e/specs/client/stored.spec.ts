import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { body, json } from "../../support/site";
import { entry, restore, stored } from "../../support/stored";
import { expect, ROOT, test } from "../../support/test";

const NAME: string = `Zoë's </script> "🌿"`;

/** The output file after a run of the command with the variables that the stored files were made from. */
function milieu(output: string, ...words: string[]): string {
  const env = { APP_SHOP_NAME: NAME, APP_PAGE_SIZE: "2", APP_FLAGS__LABS: "on" };
  execFileSync(join(ROOT, "target/debug/milieu"), [...words, output, "--prefix", "APP", "--quiet"], { env });
  return readFileSync(output, "utf8");
}

test("an injected page of version 1 opens, and can be injected again", async ({ page, site }, info) => {
  site.head = /<script.*<\/script>/.exec(stored("page-v1.html"))?.[0] ?? "";
  await page.goto(`${site.url}/labs`);
  await expect(page.locator("h1")).toHaveText(NAME);
  await expect(page.locator("h2")).toHaveText("Labs");

  writeFileSync(info.outputPath("page.html"), stored("page-v1.html").replace(`"2"`, `"3"`));
  expect(milieu(info.outputPath("page.html"), "inject")).toBe(stored("page-v1.html"));
});

test("a global's script of version 1 opens", async ({ page, site }, info) => {
  site.head = `<script src="env.js"></script>`;
  site.on("/config.json", json({}));
  site.on("/env.js", body(stored("global-v1.js")));
  await page.goto(site.url);
  await expect(page.locator("h1")).toHaveText(NAME);
  await expect(page.getByRole("listitem")).toHaveCount(2);
  expect(milieu(info.outputPath("env.js"), "write", "--global", "__env")).toBe(stored("global-v1.js"));
});

test("overrides of version 1 open, and are written the same way", async ({ page, openShop }) => {
  await restore(page, "sessionStorage", "milieu.overrides.v1", "overrides-v1.json");
  await openShop({ shopName: "Fern" }, "/labs");
  await expect(page.locator("h1")).toHaveText("Moss");
  await expect(page.locator("h2")).toHaveText("Labs");

  await page.getByRole("button", { name: "Environment: 2 overrides" }).click();
  await page.getByRole("button", { name: "Clear overrides" }).click();
  await expect(page.locator("h1")).toHaveText("Fern");
  await page.getByRole("checkbox", { name: "flags.labs" }).click();
  await page.getByLabel("shopName", { exact: true }).fill("Moss");
  await page.keyboard.press("Enter");
  await expect
    .poll(() => entry(page, "sessionStorage", "milieu.overrides.v1"))
    .toBe(stored("overrides-v1.json"));
});
