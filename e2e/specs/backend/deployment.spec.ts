import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startServer } from "../../support/process";
import { proxy } from "../../support/site";
import { test as base, expect, ROOT } from "../../support/test";

const test = base.extend<{ file: (name: string, toml: string) => string }>({
  file: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "milieu-deployment-"));
    await use((name, toml) => {
      writeFileSync(join(folder, name), toml);
      return join(folder, name);
    });
    rmSync(folder, { recursive: true });
  },
});

const FIRST: string = `shopName = "Fern"\ncurrency = "$"\npageSize = 2\nflags.labs = true`;
const next = (labs: boolean): string =>
  `title = "Moss"\ncurrencySign = "£"\npageSize = { wide = 8 }\nflags.labs = ${labs}`;

test("under a second build a tab keeps its values, shows the notice and obeys a kill switch", async ({
  page,
  site,
  startApp,
  file,
}, testInfo) => {
  const first = await startApp({ CONFIG_FILE: file("first.toml", FIRST) });
  const second = await startServer(join(ROOT, "target/debug/next-backend"), (port) => ({
    env: { SITE_ADDR: `127.0.0.1:${port}`, CONFIG_FILE: file("next.toml", next(true)) },
  }));
  try {
    const stream = page.waitForResponse("**/config/stream");
    await page.goto(site.url);
    await stream;
    const [notice, labs] = [page.locator(".notice"), page.getByRole("link", { name: "Labs" })];
    await expect(labs).toBeVisible();
    await expect(notice).toHaveCount(0);

    site.upstream = second.url;
    await first.stop();
    await expect(notice).toContainText("There is a new version");
    await page.screenshot({ path: testInfo.outputPath("notice.png") });
    file("next.toml", next(false));
    await expect(labs).toHaveCount(0);
    await expect(page.locator("h1")).toHaveText("Fern");
    await expect(page.getByRole("listitem")).toContainText(["$", "$"]);
    await expect(page.getByRole("listitem")).toHaveCount(2);

    // A replica that is behind serves the page, and one that is ahead the stream.
    await startApp({ CONFIG_FILE: file("first.toml", FIRST) });
    site.on("/config/stream", proxy(second.url));
    await page.clock.install();
    await Promise.all([page.waitForEvent("load"), notice.getByRole("button", { name: "Reload" }).click()]);
    await expect(page.locator("h1")).toHaveText("Fern");
    await expect(labs).toHaveCount(0);
    await expect(notice).toHaveCount(0);
    await page.clock.fastForward(300_000);
    file("next.toml", next(true));
    await expect(notice).toBeVisible();
  } finally {
    await second.stop();
  }
});
