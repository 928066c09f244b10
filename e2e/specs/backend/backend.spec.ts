import { expect, openLabs, test, withLabs } from "../../support/backend";

test("a deep link starts from the page's own values, with variables above the file", async ({
  page,
  start,
}) => {
  const server = await start({ APP_SHOP_NAME: "Moss", APP_PAGE_SIZE: "2" });
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  for (const path of ["/", "/index.html", "/plants/ferns/boston"]) {
    await page.goto(server.url + path);
    await expect(page.locator("h1")).toHaveText("Moss");
    await expect(page.getByRole("listitem")).toHaveCount(2);
  }
  expect(requests.filter((url) => url.includes("config.json"))).toEqual([]);
  expect((await fetch(`${server.url}/old_bg.wasm`)).status).toBe(404);
});

for (const base of ["", "/shop"]) {
  test(`every route under "${base}/" gets the page, however it looks to a file server`, async ({ start }) => {
    const server = await start({ BASE_PATH: base });
    const routes = [
      "",
      "/",
      "/search/AC%2FDC",
      "/tags/.net",
      "/a/*",
      "/plants/",
      "/favicon.svg/x",
      "/api",
      "/%FF",
    ];
    for (const route of routes) {
      const answer = await fetch(server.url + base + route, { headers: { accept: "text/html" } });
      expect([route, answer.status, await answer.text()]).toEqual([
        route,
        200,
        expect.stringContaining(`"shopName":"Fern"`),
      ]);
    }
  });
}

test("under a subpath, a deep link loads its assets and follows the stream", async ({
  page,
  start,
  save,
}) => {
  const server = await start({ BASE_PATH: "/shop" });
  await openLabs(page, { ...server, url: `${server.url}/shop` });
  save(withLabs("labs = false"));
  await expect(page).toHaveURL(/\/shop\/?$/);
});

for (const [change, labs] of [
  ["turning the flag off", "labs = false"],
  ["deleting the flag", ""],
] as const) {
  test(`${change} in the file closes an open /labs`, async ({ page, start, save, warnings }) => {
    const server = await start();
    await openLabs(page, server);
    save(withLabs(labs));
    await expect(page).toHaveURL(`${server.url}/`);
    expect(warnings).toEqual([]);
  });
}

test("a broken file changes nothing, and the log has its line", async ({ page, start, save }) => {
  const server = await start();
  await openLabs(page, server);
  save(withLabs("labs = fals"));
  await expect.poll(() => server.output()).toContain("config.toml cannot be read as TOML at line 3");
  await expect(page.locator("h2")).toHaveText("Labs");
  save(withLabs("labs = false"));
  await expect(page).toHaveURL(`${server.url}/`);
});

test("behind nginx, a tab follows the file before and after its replica is killed", async ({
  page,
  start,
  save,
  balance,
}) => {
  const [first, second] = [await start(), await start()];
  const nginx = await balance(first, second);
  await openLabs(page, nginx);
  save(withLabs("labs = true").replace("Fern", "Ivy"));
  await expect(page.locator("h1")).toHaveText("Ivy");

  await first.signal("SIGKILL");
  save(withLabs(""));
  await expect(page).toHaveURL(`${nginx.url}/`);

  // nginx has compressed the page, and its tag must still hold.
  const etag = (await fetch(nginx.url)).headers.get("etag") ?? "";
  expect((await fetch(nginx.url, { headers: { "if-none-match": etag } })).status).toBe(304);
});

test("an open stream does not hold up a graceful shutdown", async ({ start }) => {
  const server = await start();
  const stream = await fetch(`${server.url}/config/stream`);
  // The text fails if the connection is cut, as Actix does when its patience ends.
  const [text, exitCode] = await Promise.all([stream.text(), server.signal("SIGTERM")]);
  expect([text, exitCode]).toEqual([expect.stringContaining(`"shopName":"Fern"`), 0]);
});

test("nothing private is in the page, the JSON or the stream", async ({ start, save }) => {
  save(`dbPassword = "SECRET"\nother = "SECRET"\n${withLabs("")}`);
  const server = await start({ APP_TOKEN: "SECRET" });
  const paths = ["/", "/config.json", "/config/stream"];
  const answers = await Promise.all(paths.map((path) => fetch(server.url + path)));
  const [texts] = await Promise.all([Promise.all(answers.map((answer) => answer.text())), server.stop()]);
  for (const text of texts) expect(text).toContain(`{"shopName":"Fern","streamUrl":"config/stream"}`);
  expect(texts.join() + server.output()).not.toContain("SECRET");
});
