import type { Page } from "@playwright/test";
import { WebSocketServer } from "ws";
import { settle, test } from "../../support/live";
import { body } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, freezeTime, setHidden } from "../../support/test";

function dispatch(page: Page, name: "pagehide" | "pageshow"): Promise<boolean> {
  return page.evaluate((type) => window.dispatchEvent(new Event(type)), name);
}

test.beforeEach(({ page }) => freezeTime(page));

test("a hidden tab gives up its stream, looks now and then, and is current when shown", async ({
  page,
  site,
  openLive,
  values,
  sources,
  warnings,
}) => {
  const stream = new Stream(event({ n: 1 }));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(values).toHaveText(`{"n":1}`);
  await setHidden(page, true);
  await page.clock.runFor(1_000);
  await stream.hasListeners(0);

  stream.greeting = event({ n: 2 });
  await page.clock.runFor(45_000);
  await expect(values).toHaveText(`{"n":2}`);
  await stream.hasListeners(0);

  stream.greeting = event({ n: 3 });
  await setHidden(page, false);
  await expect(values).toHaveText(`{"n":3}`);
  await stream.hasListeners(1);
  await expect(sources).toHaveText("live loaded");
  expect(warnings).toEqual([]);
});

test("a tab that is opened in the background waits for its first values", async ({
  page,
  site,
  openLive,
  values,
}) => {
  const stream = new Stream();
  site.on("/live", stream.handler);
  await page.addInitScript(() => Object.defineProperty(document, "hidden", { value: true }));
  await openLive("sse");
  await stream.hasListeners(1);
  await page.clock.runFor(6_000);
  stream.send(event({ n: 1 }));
  await expect(values).toHaveText(`{"n":1}`);
  await stream.hasListeners(0);
});

for (const [what, scenario, greeting] of [
  ["is kept open", "sse kept open", event({ n: 1 })],
  ["has patches", "sse", event({ n: 0 }) + event({ n: 1 }, "event: patch\n")],
] as const) {
  test(`a stream that ${what} stays while hidden, but not while the page is left`, async ({
    page,
    site,
    openLive,
    values,
  }) => {
    const stream = new Stream(greeting);
    site.on("/live", stream.handler);
    await openLive(scenario);
    await expect(values).toHaveText(`{"n":1}`);
    await setHidden(page, true);
    await page.clock.runFor(10_000);
    await settle(page);
    stream.send(event({ n: 2 }));
    await expect(values).toHaveText(`{"n":2}`);
    await dispatch(page, "pagehide");
    await stream.hasListeners(0);
    await dispatch(page, "pageshow");
    await expect(values).toHaveText(`{"n":1}`);
  });
}

test("so does a WebSocket", async ({ page, site, openLive, values }) => {
  const server = new WebSocketServer({ server: site.server });
  server.on("connection", (socket) => socket.send(`{"n":1}`));
  await openLive("socket");
  await expect(values).toHaveText(`{"n":1}`);
  await setHidden(page, true);
  await page.clock.runFor(10_000);
  await settle(page);
  server.clients.forEach((socket) => socket.send(`{"n":2}`));
  await expect(values).toHaveText(`{"n":2}`);
  await dispatch(page, "pagehide");
  await expect.poll(() => server.clients.size).toBe(0);
  await dispatch(page, "pageshow");
  await expect(values).toHaveText(`{"n":1}`);
});

test("a stream that a proxy ends or cuts after 30 s is no error", async ({
  page,
  site,
  openLive,
  values,
  warnings,
}) => {
  const stream = new Stream(event({ n: 0 }));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(values).toHaveText(`{"n":0}`);
  const ends = [() => stream.end(), () => stream.requests.at(-1)?.socket.destroy()];
  for (const [index, end] of ends.entries()) {
    stream.greeting = event({ n: index + 1 });
    await page.clock.runFor(30_000);
    end();
    await expect(async () => {
      await page.clock.runFor(500);
      expect(await values.textContent()).toBe(`{"n":${index + 1}}`);
    }).toPass({ intervals: [50] });
  }
  expect(warnings).toEqual([]);
});

test("a tab that is looked at again does not sit out its back-off", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  site.on("/live", body("", 502));
  await openLive("sse");
  await expect(sources).toContainText("502");
  site.on("/live", new Stream(event({ n: 1 })).handler);
  await setHidden(page, true);
  await setHidden(page, false);
  await expect(values).toHaveText(`{"n":1}`);
});
