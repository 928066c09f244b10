import { settle, test } from "../../support/live";
import { json, type Site } from "../../support/site";
import { expect, freezeTime, setHidden, takeNotes } from "../../support/test";

/** A plain file host, which answers no preflight and exposes no header. Returns what it has answered. */
function serveFile(site: Site, content: () => string): string[] {
  const answers: string[] = [];
  site.on("/live", (response, request) => {
    const etag = `"${content().length}"`;
    const status = request.method !== "GET" ? 405 : request.headers["if-none-match"] === etag ? 304 : 200;
    answers.push(`${request.method} ${status}`);
    response.writeHead(status, { etag }).end(content());
  });
  return answers;
}

for (const origin of ["its own", "another"]) {
  test(`polling ${origin} origin sends If-None-Match, and a 304 wakes nobody`, async ({
    page,
    site,
    elsewhere,
    openLive,
    values,
  }) => {
    await freezeTime(page);
    let content = `{"n":1}`;
    const host = origin === "another" ? elsewhere : site;
    const answers = serveFile(host, () => content);
    await openLive("poll", { target: `${host.url}/live` });
    await expect(values).toHaveText(content);
    await takeNotes(page);
    await page.clock.runFor(30_000);
    await expect.poll(() => answers).toEqual(["GET 200", "GET 304"]);
    await settle(page);
    expect(await takeNotes(page)).toEqual([]);
    content = `{"n":22}`;
    await page.clock.runFor(30_000);
    await expect(values).toHaveText(content);
    expect(await takeNotes(page)).toEqual(["read"]);
  });
}

test("a poll never overlaps the one before, which times out", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  await freezeTime(page);
  site.on("/live", json({ n: 1 }));
  await openLive("poll");
  await expect(values).toHaveText(`{"n":1}`);
  const slow = site.hold("/live");
  await page.clock.runFor(30_000);
  await slow.requested;
  await page.clock.runFor(9_999);
  await settle(page);
  expect(site.count("/live")).toBe(2);
  await page.clock.runFor(1);
  await slow.aborted;
  await expect(sources).toContainText(/live failed .*timed out/);
  await expect(values).toHaveText(`{"n":1}`);
  slow.release(json({ n: 2 }));
  await page.clock.runFor(500);
  await expect(values).toHaveText(`{"n":2}`);
});

test("polling pauses in a hidden tab, and goes on when it is shown", async ({
  page,
  site,
  openLive,
  values,
}) => {
  await freezeTime(page);
  site.on("/live", json({ n: 1 }));
  await openLive("poll");
  await expect(values).toHaveText(`{"n":1}`);
  site.on("/live", json({ n: 2 }));
  await setHidden(page, true);
  await page.clock.runFor(600_000);
  await settle(page);
  expect(site.count("/live")).toBe(1);
  await setHidden(page, false);
  await expect(values).toHaveText(`{"n":2}`);
});
