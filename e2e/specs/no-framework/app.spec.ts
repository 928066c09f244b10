import { body, json } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, test, wasmPath } from "../../support/test";

test("it waits for the file, and then shows its values", async ({ page, site }) => {
  const file = site.hold("/config.json");
  await page.goto(site.url);
  await file.requested;
  await expect(page.getByText("Loading…")).toBeVisible();
  file.release();
  await expect(page.locator("h1, #offer")).toHaveText(["Fern & Moss", "Sale!"]);
});

test("it starts from the inline block, and follows a stream", async ({ page, site }) => {
  const stream = new Stream();
  site.on("/flags", stream.handler);
  site.inline(`{"shopName": "Inline", "flagsUrl": "/flags"}`);
  await page.goto(site.url);
  await expect(page.locator("h1, #offer")).toHaveText(["Inline", "Usual prices"]);
  await stream.hasListeners();
  stream.send(event({ sale: true }));
  await expect(page.locator("#offer")).toHaveText("Sale!");
  stream.send(event({ sale: false }));
  await expect(page.locator("#offer")).toHaveText("Usual prices");
  expect(site.count("/config.json")).toBe(0);
});

test("it shows why the load has failed", async ({ page, site }) => {
  site.on("/config.json", json({}));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText(`"shopName" is not defined`);
});

test("with an inline block, the app is there as soon as its wasm has started", async ({ page, site }) => {
  site.inline(`{"SHOP_NAME": "Inline", "pageSize": "3"}`);
  site.on("/", (response) =>
    response.writeHead(200, { "content-type": "text/html" }).end(`${site.head}<main id="app"></main>`),
  );
  await page.goto(site.url);
  const textAtOnce = await page.evaluate(`import("/no-framework.js").then(async (app) => {
    app.initSync({ module: await (await fetch("${wasmPath(site)}")).arrayBuffer() });
    return document.querySelector("main").textContent;
  })`);
  expect(textAtOnce).toBe("Inline 3 plants a page Usual prices");
});

test("the file is requested once, beside the wasm and not after it", async ({ page, site }) => {
  const wasm = site.hold(wasmPath(site));
  const file = site.hold("/config.json");
  await page.goto(`${site.url}/a/deep/link`, { waitUntil: "commit" });
  await Promise.all([wasm.requested, file.requested]);
  file.release(body(`\uFEFF{ "shop_name": "Early", /* a comment */ }`));
  wasm.release();
  await expect(page.locator("h1, #size")).toHaveText(["Early", "12 plants a page"]);
  expect(site.count("/config.json")).toBe(1);
});

test("a retry that fails again shows one view, with the new problem", async ({ page, site }) => {
  site.on("/config.json", body("", 404));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("404");
  await expect(page.getByText("Loading…")).toBeHidden();
  site.on("/config.json", json({ shopName: "Fern", pageSize: "<b>lots</b>" }));
  await page.getByRole("button", { name: "Retry" }).click();
  await expect(page.getByRole("alert").getByRole("listitem")).toHaveText([/the text "<b>lots<\/b>"/]);
});
