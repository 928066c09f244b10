import { test } from "../../support/engines/test";
import { body, json } from "../../support/site";
import { expect, wasmPath } from "../../support/test";

test("the shop starts from the inline block, and requests no file", async ({ visit, site }) => {
  site.inline(`{"shopName": "Zoë 🌿", "pageSize": "2"}`);
  await visit.open(`${site.url}/a/deep/link`);
  await visit.sees("h1", "Zoë 🌿");
  await visit.sees(".products span", /^[^|]+\|[^|]+$/);
  expect(site.count("/config.json")).toBe(0);
});

test("the shop starts from the file, which is requested beside the wasm", async ({ visit, site, engine }) => {
  const wasm = site.hold(wasmPath(site));
  const file = site.hold("/config.json");
  await visit.open(`${site.url}/a/deep/link`);
  await Promise.all([wasm.requested, file.requested]);
  file.release(json({ shopName: "Early" }));
  wasm.release();
  await visit.sees("h1", "Early");
  // WebKit does not reuse the preload.
  expect(site.count("/config.json")).toBeLessThanOrEqual(engine === "webkit" ? 2 : 1);
});

test("a second visit gets the file as it is then", async ({ visit, site }) => {
  for (const shopName of ["First", "Second"]) {
    site.on("/config.json", json({ shopName }));
    await visit.open(site.url);
    await visit.sees("h1", shopName);
  }
});

test("a failure shows the error view, and a retry gets past the HTTP cache", async ({ visit, site }) => {
  site.on("/config.json", (response, request) => {
    response.setHeader("cache-control", "max-age=600");
    json({ pageSize: "lots" })(response, request);
  });
  await visit.open(site.url);
  await visit.sees("[role=alert] li", /"shopName" is not defined.*\|.*"pageSize" should be a whole number/);

  site.on("/config.json", (response) => response.destroy());
  await visit.click("Retry");
  await visit.sees("[role=alert] li", /config\.json could not be fetched/);
  site.on("/config.json", body("busy", 503));
  await visit.click("Retry");
  await visit.sees("[role=alert] li", /config\.json answered with HTTP status 503/);
  site.on("/config.json", json({ shopName: "Mended" }));
  await visit.click("Retry");
  await visit.sees("h1, [role=alert]", "Mended");
});
