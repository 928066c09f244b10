import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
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

test("values in the page's own HTML arrive unchanged with no script, run after run", async ({
  page,
  site,
}, info) => {
  const file = info.outputPath("page.html");
  writeFileSync(
    file,
    `<!doctype html><html data-milieu-lang="lang"><head><title data-milieu="name">Old</title>
    <meta name="description" data-milieu-content="name"></head>
    <body><a data-milieu-href="url" data-milieu="name"></a><img data-milieu-src="url"></body></html>`,
  );
  const url = `/a.svg?b="1"&copy=2`;
  for (const value of [...VALUES, `</title></a><img src=x> &amp;`]) {
    const env = { APP_NAME: value, APP_LANG: "de", APP_URL: url };
    execFileSync(join(ROOT, "target/debug/milieu"), ["inject", file, "--prefix", "APP", "--quiet"], { env });
    site.on("/", body(readFileSync(file)));
    await page.goto(site.url);
    const seen = await page.evaluate(() => [
      document.querySelector("title")?.textContent,
      document.querySelector("meta")?.content,
      document.querySelector("a")?.textContent,
      document.documentElement.lang,
      document.querySelector("a")?.getAttribute("href"),
      ...[...document.images].map((image) => image.getAttribute("src")),
    ]);
    expect(seen).toEqual([value, value, value, "de", url, url]);
  }
});
