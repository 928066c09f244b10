import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { body, type Site } from "../../support/site";
import { expect, ROOT, test } from "../../support/test";

const VALUES = [
  `"quotes" 'and' \\back\\slashes\\`,
  "line\nbreaks\r\n\t$& $1 $HOME",
  "</script><!-- <script>",
  "\u2028\u2029 🌿 Zoë",
  "007",
  "1e3",
  "1234567890123456789",
];

/** Each way of handing values over, given a function that runs the command and returns its output file. */
const WAYS: Record<string, (site: Site, milieu: (...words: string[]) => Buffer) => void> = {
  inject: (site, milieu) => site.on("/", body(milieu("inject", join(site.folder, "index.html"), "--out"))),
  write: (site, milieu) => site.on("/config.json", body(milieu("write"))),
  "write --global": (site, milieu) => {
    site.head = `<script src="env.js"></script>`;
    site.on("/env.js", body(milieu("write", "--global", "__env")));
  },
};

for (const [way, handOver] of Object.entries(WAYS)) {
  test(`through ${way}, awkward values arrive unchanged and APP_API_URL overrides the compiled default`, async ({
    page,
    site,
  }, info) => {
    for (const value of VALUES) {
      handOver(site, (...words) => {
        const output = info.outputPath("output");
        const env = { APP_SHOP_NAME: value, APP_API_URL: "/other" };
        execFileSync(join(ROOT, "target/debug/milieu"), [...words, output, "--prefix", "APP", "--quiet"], {
          env,
        });
        return readFileSync(output);
      });
      await page.goto(site.url);
      expect(await page.locator("h1").textContent()).toBe(value);
    }
    await page.getByLabel("Search plants").fill("a");
    await expect.poll(() => site.count("/other/products.json")).toBe(1);
  });
}
