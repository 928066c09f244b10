import { asVariables, expect, started, test } from "../../support/test";

test.describe("with JavaScript off", () => {
  test.use({ javaScriptEnabled: false });

  test("one binary, started twice, serves two shops", async ({ page, startApp }) => {
    const shops = [
      { shopName: "Fern </script>", pageSize: 2 },
      { shopName: "007", pageSize: 5 },
    ];
    const servers = await Promise.all(shops.map((shop) => startApp(asVariables(shop))));
    for (const [index, shop] of shops.entries()) {
      await page.goto(`${servers[index]?.url}/a/deep/link`);
      await expect(page.locator("h1")).toHaveText(shop.shopName);
      await expect(page).toHaveTitle(shop.shopName);
      await expect(page.getByRole("listitem")).toHaveCount(shop.pageSize);
    }
  });
});

for (const path of ["/", "/labs", "/checkout"]) {
  test(`${path} hydrates with no warning, no flicker and no request for configuration`, async ({
    page,
    site,
    startApp,
  }) => {
    const messages: string[] = [];
    page.on("console", (message) => messages.push(message.text()));
    await page.addInitScript(() => {
      window.notes = [];
      new MutationObserver((changes) => {
        const removed = changes
          .flatMap((change) => [...change.removedNodes])
          .filter((node) => node instanceof Element);
        window.notes.push(...removed.map((element) => element.textContent));
        window.notes.push(
          ...changes
            .filter(
              (change) =>
                change.oldValue &&
                change.oldValue !== change.target.textContent &&
                document.readyState !== "loading",
            )
            .map((change) => String(change.oldValue)),
        );
      }).observe(document, { childList: true, subtree: true, characterDataOldValue: true });
    });
    site.hold("/checkout.json");
    await startApp(asVariables({ shopName: "Fern", pageSize: 3, flags: { labs: true, newLogo: true } }));
    await page.goto(site.url + path);
    await started(page);
    expect(await page.evaluate(() => window.notes)).toEqual([]);
    expect(messages).toEqual([]);
    expect(site.requests.filter((request) => request.includes("config"))).toEqual([]);
  });
}

test("missing and invalid values stop the server, and all are listed", async ({ startApp }) => {
  const server = await startApp({ APP_PAGE_SIZE: "lots", APP_FLAGS__LABS: "perhaps" });
  expect(server.exitCode).toBe(1);
  for (const problem of [
    /"shopName" is not defined/,
    /"pageSize" should.*APP_PAGE_SIZE/,
    /"flags.labs" should.*APP_FLAGS__LABS/,
  ]) {
    expect(server.output()).toMatch(problem);
  }
});

test("APP_DB_PASSWORD is not in the page", async ({ startApp }) => {
  const server = await startApp({ APP_SHOP_NAME: "Fern", APP_DB_PASSWORD: "SECRET" });
  const html = await (await fetch(server.url)).text();
  expect(html).toContain(`{"shopName":"Fern"}`);
  expect(html + server.output()).not.toContain("SECRET");
});

test("a route that is off redirects any client, and one that only the browser can know is pending", async ({
  startApp,
}) => {
  const off = await startApp({ APP_SHOP_NAME: "Fern" });
  for (const accept of ["text/html", "*/*"]) {
    const response = await fetch(`${off.url}/labs`, { redirect: "manual", headers: { accept } });
    expect([response.status, response.headers.get("location")]).toEqual([302, "/"]);
  }
  const unknown = await startApp({ APP_SHOP_NAME: "Fern", APP_FLAGS_URL: "/flags" });
  const response = await fetch(`${unknown.url}/labs`, { redirect: "manual" });
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining("Loading…")]);
});
