import { expect, started, test } from "../../support/test";

test("a rule opens a route for some sessions, which keep it through hydration", async ({
  page,
  site,
  context,
  startApp,
}) => {
  const server = await startApp({ APP_SHOP_NAME: "Fern", APP_RULES__LABS__PERCENT: "50" });
  const sessions = new Map<number, string>();
  for (let id = 0; id < 20; id++) {
    const headers = { cookie: `milieu.session.v1=${id}` };
    const response = await fetch(`${server.url}/labs`, { redirect: "manual", headers });
    expect(response.headers.get("cache-control")).toBe("private");
    expect(await response.text()).not.toContain('"percent"');
    sessions.set(response.status, String(id));
  }
  expect([...sessions.keys()].sort()).toEqual([200, 302]);

  await context.addCookies([{ name: "milieu.session.v1", value: sessions.get(200) ?? "", url: site.url }]);
  await page.goto(`${site.url}/labs`);
  await started(page);
  await expect(page.locator("h2")).toHaveText("Labs");
});

test("under a base path, a guard's redirect stays there", async ({ startApp }) => {
  const server = await startApp({ APP_SHOP_NAME: "Fern", DIOXUS_ASSET_ROOT: "shop" });
  const response = await fetch(`${server.url}/shop/labs`, { redirect: "manual" });
  expect([response.status, response.headers.get("location")]).toEqual([302, "/shop/"]);
});
