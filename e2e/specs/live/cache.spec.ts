import { inspect, test } from "../../support/live";
import { body, json } from "../../support/site";
import { expect } from "../../support/test";

test.beforeEach(({ site }) => site.on("/live", json({ n: 1 })));

test("a second visit starts with the server down, and says so", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  await openLive("cache");
  await expect(values).toHaveText(`{"n":1}`);
  site.on("/live", body("", 503));
  await openLive("cache");
  await expect(values).toHaveText(`{"n":1}`);
  await expect(sources).toContainText("503");
  expect(await inspect(page, "n")).toMatchObject({
    isReady: true,
    explanations: expect.stringContaining("the cache in localStorage.cache"),
  });
});

test("a preload is reused once, and a reload gets past the HTTP cache", async ({
  page,
  site,
  openLive,
  values,
}) => {
  site.head = `<link rel="preload" as="fetch" crossorigin href="/live">`;
  site.on("/live", (response) => response.setHeader("cache-control", "max-age=600").end(`{"n":1}`));
  await openLive("cache");
  await expect(values).toHaveText(`{"n":1}`);
  expect(site.count("/live")).toBe(1);
  site.on("/live", json({ n: 2 }));
  await page.evaluate(() => window.reloadAll(""));
  await expect(values).toHaveText(`{"n":2}`);
});

test("an entry can show at once, while the source refreshes it", async ({ page, site, openLive, values }) => {
  await openLive("cache at once");
  await expect(values).toHaveText(`{"n":1}`);
  const file = site.hold("/live");
  await openLive("cache at once");
  expect(await inspect(page, "n")).toMatchObject({ isReady: true, value: 1 });
  file.release(json({ n: 2 }));
  await expect(values).toHaveText(`{"n":2}`);
  expect(await page.evaluate(() => localStorage.getItem("cache"))).toContain(`{"n":2}`);
});

for (const scenario of ["private cache", "cache of a private source"]) {
  test(`a ${scenario} saves nothing, and removes an earlier entry`, async ({
    page,
    site,
    openLive,
    values,
  }) => {
    const stored = () => page.evaluate(() => Object.entries(localStorage));
    await openLive("cache");
    await expect.poll(stored).toEqual([["cache", expect.stringContaining(`{"n":1}`)]]);
    site.on("/live", json({ n: "SECRET" }));
    await openLive(scenario);
    await expect(values).toHaveText(`{"n":"SECRET"}`);
    expect(await stored()).toEqual([]);
  });
}

for (const [name, from, to] of [
  ["corrupt", "}$", ""],
  ["expired", `"savedAt":\\d+`, `"savedAt":1`],
  ["future-version", `"version":1`, `"version":2`],
] as const) {
  test(`a ${name} entry is not used, and is replaced by the next answer`, async ({
    page,
    site,
    openLive,
    values,
    sources,
  }) => {
    await openLive("cache at once");
    await expect(values).toHaveText(`{"n":1}`);
    await page.evaluate(
      ([from, to]) =>
        localStorage.setItem("cache", (localStorage.getItem("cache") ?? "").replace(new RegExp(from), to)),
      [from, to] as const,
    );
    site.on("/live", body("", 503));
    await openLive("cache at once");
    await expect(sources).toContainText("live failed");
    await expect(values).toHaveText("{}");
    site.on("/live", json({ n: 2 }));
    await page.evaluate(() => window.reloadAll(""));
    await expect
      .poll(() => page.evaluate(() => localStorage.getItem("cache")))
      .toContain(`{"n":2},"version":1`);
  });
}

for (const [cause, script] of [
  [
    "is blocked",
    `Object.defineProperty(window, "localStorage", { get() { throw new DOMException("", "SecurityError") } })`,
  ],
  [
    "is full",
    `for (let size = 1 << 22, key = 0; size; key++) try { localStorage[key] = "x".repeat(size) } catch { size >>= 1 }`,
  ],
] as const) {
  test(`storage that ${cause} is logged, and the source goes on`, async ({
    site,
    openLive,
    values,
    sources,
    warnings,
  }) => {
    site.head = `<script>${script}</script>`;
    await openLive("cache");
    await expect(values).toHaveText(`{"n":1}`);
    await expect(sources).toHaveText("live loaded");
    expect(warnings).toEqual([expect.stringContaining(cause)]);
  });
}

test("a query parameter outside the allow-list changes nothing", async ({ openLive, values }) => {
  await openLive(
    "query",
    {},
    `/?theme=d%C3%A4rk+1&flags.labs=on&flags.admin=on&flags={"admin":1}&apiUrl=//other.test`,
  );
  await expect(values).toHaveText(`{"flags":{"labs":"on"},"theme":"därk 1"}`);
});
