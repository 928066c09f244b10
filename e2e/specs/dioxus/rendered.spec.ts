import { test } from "../../support/rendered";
import { expect, started } from "../../support/test";

test("the page is streamed, with the fallback first", async ({ start }) => {
  const server = await start();
  const html = await (await fetch(`${server.url}/suspended`)).text();
  expect(html).toMatch(/id="milieu-config"[^]*<\/head>[^]*>streaming<[^]*class="layout"/);
});

test("a server function reads a private value", async ({ page, site, start }) => {
  await start();
  await page.goto(site.url);
  await started(page);
  await page.getByRole("button", { name: "Ask the server" }).click();
  await expect(page.locator("#answer")).toContainText("6 characters");
});

test("a server without the layer says how to add it", async ({ start }) => {
  const [wired, forgetful] = [await start(), await start({ FORGET_LAYER: "1" })];
  await Promise.all([wired, forgetful].map((server) => fetch(server.url)));
  await expect.poll(() => forgetful.output()).toContain("Add `.layer(environment.layer())`");
  expect(wired.output()).toBe("");
});
