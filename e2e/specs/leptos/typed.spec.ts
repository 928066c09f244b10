import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { body } from "../../support/site";
import { expect, ROOT, test } from "../../support/test";

const OVERRIDDEN = `{"CHF": 2, "EUR": 90}`;

/** Runs the command with `APP_RATES__CHF=2`. Its last word is the output file, which is returned. */
function milieu(...words: string[]): Buffer {
  execFileSync(join(ROOT, "target/debug/milieu"), [...words, "--prefix", "APP", "--quiet"], {
    env: { APP_RATES__CHF: "2" },
  });
  return readFileSync(words[words.length - 1] ?? "");
}

test("by the inline block, a variable finds its entry in a typed map", async ({
  page,
  site,
  openFixture,
}, info) => {
  site.on("/", body(milieu("inject", join(site.folder, "index.html"), "--out", info.outputPath("page"))));
  await openFixture("rates");
  await expect(page.locator("#rates")).toHaveText(OVERRIDDEN);
});

test("by the script of write --global, it does too", async ({ page, site, openFixture }, info) => {
  site.head = `<script src="env.js"></script>`;
  site.on("/env.js", body(milieu("write", "--global", "__env", info.outputPath("env.js"))));
  await openFixture("rates");
  await expect(page.locator("#rates")).toHaveText(OVERRIDDEN);
});

test("JSON that write has made with no schema gives a second entry, and the app warns of it", async ({
  page,
  site,
  openFixture,
  warnings,
}, info) => {
  site.on("/config.json", body(milieu("write", info.outputPath("config.json"))));
  await openFixture("rates");
  await expect(page.locator("#rates")).toHaveText(`{"CHF": 100, "EUR": 90, "chf": 2}`);
  await expect.poll(() => warnings.splice(0).join()).toContain(`"rates" has two entries`);
});
