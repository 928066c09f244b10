import { test } from "../../support/engines/test";
import { asVariables, expect, wasmPath } from "../../support/test";

test("the page hydrates on the server's elements, with no request for configuration", async ({
  visit,
  site,
  startApp,
}) => {
  await startApp(asVariables({ shopName: "Fern </script>", pageSize: 10 }));
  const wasm = site.hold(wasmPath(site));
  await visit.open(site.url);
  await visit.sees("h1, .pager span", "Fern </script>|Page 1 of 2");
  await visit.until(`String(document.querySelector("h1").isFromServer = true)`, "true");

  wasm.release();
  await visit.started();
  await visit.click("Next");
  await visit.sees("h1, .pager span", "Fern </script>|Page 2 of 2");
  await visit.until(`String(document.querySelector("h1").isFromServer)`, "true");
  expect(site.requests.filter((request) => request.includes("config"))).toEqual([]);
});
