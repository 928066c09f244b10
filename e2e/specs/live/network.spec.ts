// A connection often breaks before the browser says that it is offline, so the source is already
// waiting to try again. Time stands still in these tests: only the network's return can end a wait.

import type { Page } from "@playwright/test";
import { WebSocketServer } from "ws";
import { settle, test } from "../../support/live";
import { EVALUATE, OfrepMock } from "../../support/ofrep";
import { body, json } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, freezeTime } from "../../support/test";

/** The longest wait after a first failure. */
const FIRST_BACK_OFF: number = 500;

async function loseAndRegainNetwork(page: Page): Promise<void> {
  for (const isOffline of [true, false]) {
    await page.context().setOffline(isOffline);
    await expect.poll(() => page.evaluate(() => navigator.onLine)).toBe(!isOffline);
  }
}

test.beforeEach(({ page }) => freezeTime(page));

for (const [wait, elapsed] of [
  ["its back-off", 0],
  ["the wait that its server has asked for", FIRST_BACK_OFF],
] as const) {
  test(`the network's return reconnects a stream during ${wait}`, async ({
    page,
    site,
    openLive,
    values,
    sources,
  }) => {
    const stream = new Stream(event({ n: 1 }, "retry: 60000\n"));
    site.on("/live", stream.handler);
    await openLive("sse");
    await expect(values).toHaveText(`{"n":1}`);
    stream.greeting = event({ n: 2 });
    stream.end();
    await expect(sources).toContainText("closed the connection");
    await page.clock.runFor(elapsed);
    await loseAndRegainNetwork(page);
    await expect(values).toHaveText(`{"n":2}`);

    // The server's wait still holds for the next failure.
    stream.end();
    await expect(sources).toContainText("closed the connection");
    await page.clock.runFor(59_000);
    await settle(page);
    expect(stream.requests).toHaveLength(2);
  });

  test(`the network's return reconnects an OFREP stream during ${wait}`, async ({
    page,
    site,
    openLive,
    values,
    sources,
  }) => {
    const service = new OfrepMock();
    const stream = new Stream("retry: 60000\n\n");
    service.eventStreams = [{ type: "sse", url: `${site.url}/events` }];
    site.on(`/live${EVALUATE}`, service.handler);
    site.on("/events", stream.handler);
    await openLive("ofrep");
    await stream.hasListeners();
    stream.end();
    await expect(sources).toContainText("closed the connection");
    service.flags = [{ key: "n", value: 1, reason: "STATIC" }];
    await page.clock.runFor(elapsed);
    await loseAndRegainNetwork(page);
    await expect(values).toContainText(`"n":1`);
  });
}

test("the network's return reconnects a WebSocket", async ({ page, site, openLive, values, sources }) => {
  let greeting = `{"n":1}`;
  const server = new WebSocketServer({ server: site.server });
  server.on("connection", (socket) => socket.send(greeting));
  await openLive("socket");
  await expect(values).toHaveText(greeting);
  greeting = `{"n":2}`;
  server.clients.forEach((socket) => socket.terminate());
  await expect(sources).toContainText("live failed");
  await loseAndRegainNetwork(page);
  await expect(values).toHaveText(greeting);
});

for (const [scenario, path, answer] of [
  ["poll", "/live", { n: true }],
  ["ofrep", `/live${EVALUATE}`, { flags: [{ key: "n", value: true }] }],
  ["unleash", "/live/api/frontend", { toggles: [{ name: "n", enabled: true }] }],
] as const) {
  test(`the network's return repeats a failed request: ${scenario}`, async ({
    page,
    site,
    openLive,
    values,
    sources,
  }) => {
    site.on(path, body("", 502));
    await openLive(scenario);
    await expect(sources).toContainText(/live failed .*502/);
    site.on(path, json(answer));
    await loseAndRegainNetwork(page);
    await expect(values).toContainText(`"n":true`);
  });
}

test("the network's return does not end a Retry-After", async ({ page, site, openLive, sources }) => {
  const path = `/live${EVALUATE}`;
  site.on(path, (response) => response.writeHead(429, { "retry-after": "120" }).end());
  await openLive("ofrep");
  await expect(sources).toContainText("429");
  await loseAndRegainNetwork(page);
  await settle(page);
  expect(site.count(path)).toBe(1);
});
