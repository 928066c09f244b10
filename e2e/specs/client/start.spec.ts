import { body, json } from "../../support/site";
import { expect, test, wasmPath } from "../../support/test";

test("with an inline block, no file is requested and no loading view is ever there", async ({
  page,
  site,
}) => {
  await page.addInitScript(() => {
    window.notes = [];
    new MutationObserver((changes) => {
      const added = changes.flatMap((change) => [...change.addedNodes]);
      window.notes.push(...added.map((node) => node.textContent ?? ""));
    }).observe(document, { childList: true, subtree: true });
  });
  site.inline(`{"shopName": "Inline"}`);
  await page.goto(`${site.url}/a/deep/link`);
  await expect(page.locator("h1")).toHaveText("Inline");
  const everAdded = (await page.evaluate(() => window.notes)).join();
  expect(everAdded).toContain("Boston fern");
  expect(everAdded).not.toContain("Loading");
  // One of Dioxus's own scripts has "config" in its name.
  expect(site.requests.filter((request) => request.includes("config") && !request.endsWith(".js"))).toEqual(
    [],
  );
});

test("the file is requested once, beside the wasm and not after it", async ({ page, site }) => {
  const wasm = site.hold(wasmPath(site));
  const file = site.hold("/config.json");
  await page.goto(`${site.url}/a/deep/link`, { waitUntil: "commit" });
  await Promise.all([wasm.requested, file.requested]);
  file.release(json({ shopName: "Early" }));
  wasm.release();
  await expect(page.locator("h1")).toHaveText("Early");
  expect(site.count("/config.json")).toBe(1);
});

test("while the file is slow, the fallback shows and the shop does not", async ({ page, site }) => {
  const file = site.hold("/config.json");
  await page.goto(site.url, { waitUntil: "commit" });
  await expect(page.getByText("Loading…")).toBeVisible();
  await expect(page.locator("h1")).toHaveCount(0);
  file.release();
  await expect(page.locator("h1")).toHaveText("Fern & Moss");
  await expect(page.getByText("Loading…")).toHaveCount(0);
});

const CLEAN = `{\n  "shopName": "Zoë 🌿",\n  "pageSize": 2\n}\n`;
const SAVED: Record<string, string | Buffer> = {
  "a byte-order mark": `\uFEFF${CLEAN}`,
  "UTF-16 LE": Buffer.from(`\uFEFF${CLEAN}`, "utf16le"),
  "UTF-16 BE": Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  comments: `// The shop\n${CLEAN.replace(",", ", /* two */")}`,
  "trailing commas": CLEAN.replace("2", "2,"),
  "other spellings": CLEAN.replace("shopName", "SHOP_NAME").replace("pageSize", "page-size"),
};

for (const [name, content] of Object.entries(SAVED)) {
  test(`a file with ${name} reads as the clean one`, async ({ page, site }) => {
    site.on("/config.json", body(content));
    await page.goto(site.url);
    await expect(page.locator("h1")).toHaveText("Zoë 🌿");
    await expect(page.getByRole("listitem")).toHaveCount(2);
  });
}

test("a window global overrides the file, and its null members are skipped", async ({
  page,
  site,
  openShop,
}) => {
  site.head = `<script>window.__env = { PAGE_SIZE: 1, shopName: null, currency: undefined }</script>`;
  await openShop({ shopName: "Fern", pageSize: 4 });
  await expect(page.locator("h1")).toHaveText("Fern");
  await expect(page.getByRole("listitem")).toHaveText([/€18/]);
});
