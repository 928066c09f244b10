import { WebSocketServer, type WebSocket } from "ws";
import { settle, test } from "../../support/live";
import { body, json } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, freezeTime } from "../../support/test";

test("a stream survives a killed server, a 502, a page in its place and a clean close", async ({
  elsewhere,
  openLive,
  values,
  sources,
}) => {
  const stream = new Stream(event({ n: 1 }));
  elsewhere.on("/live", stream.handler);
  await openLive("sse", { target: `${elsewhere.url}/live` });
  await expect(values).toHaveText(`{"n":1}`);

  elsewhere.stop();
  await expect(sources).toContainText(/live failed .*(broke off|could not be fetched)/);
  elsewhere.on("/live", body("", 502));
  await elsewhere.start();
  await expect(sources).toContainText(/live failed .*502/);
  elsewhere.on("/live", elsewhere.page);
  await expect(sources).toContainText("is no event stream");
  await expect(values).toHaveText(`{"n":1}`);
  stream.greeting = event({ n: 2 });
  elsewhere.on("/live", stream.handler);
  await expect(values).toHaveText(`{"n":2}`);
  await expect(sources).toHaveText("live loaded");

  stream.greeting = event({ n: 3 });
  stream.end();
  await expect(values).toHaveText(`{"n":3}`, { timeout: 30_000 });
});

test("reconnects back off with jitter, also when each connection brings a value", async ({
  page,
  site,
  openLive,
  sources,
}) => {
  await freezeTime(page);
  site.on("/live", (response) =>
    response.writeHead(200, { "content-type": "text/event-stream" }).end(event({})),
  );
  await openLive("sse");
  await expect(sources).toContainText("closed the connection");
  await page.evaluate(() => {
    const set = window.setTimeout.bind(window);
    window.notes = [];
    const setTimeout = (callback: () => void, delay: number): number => {
      if (delay !== 10_000) window.notes.push(String(delay));
      return set(callback, delay);
    };
    Object.assign(window, { setTimeout });
  });
  const waits = async (): Promise<number[]> =>
    (await page.evaluate(() => window.notes)).map(Number).filter(Boolean);
  const limits = [1000, 2000, 4000, 8000];
  for (const [index, most] of limits.entries()) {
    await page.clock.fastForward(most / 2);
    await expect.poll(waits).toHaveLength(index + 1);
    expect((await waits())[index]).toBeGreaterThanOrEqual(most / 2);
    expect((await waits())[index]).toBeLessThanOrEqual(most);
  }
  expect(await waits()).not.toEqual(limits);
});

test("going offline shows in the status, and coming back reconnects at once", async ({
  page,
  context,
  site,
  openLive,
  values,
  sources,
}) => {
  await freezeTime(page);
  const stream = new Stream(event({ n: 1 }));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(values).toHaveText(`{"n":1}`);
  await context.setOffline(true);
  await expect(sources).toContainText("live failed");
  await expect(values).toHaveText(`{"n":1}`);
  stream.greeting = event({ n: 2 });
  await context.setOffline(false);
  await expect(values).toHaveText(`{"n":2}`);
});

test("a silent stream counts as failed after ten seconds, and its first value is still heard", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  await freezeTime(page);
  const stream = new Stream();
  site.on("/live", stream.handler);
  await openLive("sse");
  await stream.hasListeners();
  await settle(page);
  await page.clock.runFor(10_000);
  await expect(sources).toContainText(/live failed .*timed out after 10 s/);
  stream.send(event({ n: 1 }));
  await expect(values).toHaveText(`{"n":1}`);
  await expect(sources).toHaveText("live loaded");
});

test("a broken or oversized message is reported, and one that is split anywhere is read", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  const stream = new Stream(event({ n: 1 }));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(values).toHaveText(`{"n":1}`);
  for (const [message, cause] of [
    ["data: {broken\n\n", "is not valid JSON"],
    [event({ n: "x".repeat(9 << 20) }), "is larger than the limit"],
  ] as const) {
    stream.send(message);
    await expect(sources).toContainText(new RegExp(`live loaded .*a message from /live ${cause}`));
    await expect(values).toHaveText(`{"n":1}`);
  }
  for (const byte of Buffer.from(`event: ping\r\ndata: 1\r\n\r\ndata: {"n":\r\ndata: "🌿"}\r\n\r\n`)) {
    stream.send(Buffer.of(byte));
    await settle(page);
  }
  await expect(values).toHaveText(`{"n":"🌿"}`);
  await expect(sources).toHaveText("live loaded");
  expect(stream.requests).toHaveLength(1);
});

test("a stream of patches with ids goes on where it was", async ({ site, openLive, values, sources }) => {
  const stream = new Stream(event({ a: 1, b: 1 }, "id: 1\n") + event({ a: 2 }, "event: patch\nid: 2\n"));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(values).toHaveText(`{"a":2,"b":1}`);
  stream.greeting = event({ b: null }, "event: patch\nid: 3\n");
  stream.end();
  await expect(values).toHaveText(`{"a":2}`);
  await expect(sources).toHaveText("live loaded");
  expect(stream.requests.map((request) => request.headers["last-event-id"])).toEqual([undefined, "2"]);
});

test("without ids, patches after a reconnect are reported until a snapshot comes", async ({
  site,
  openLive,
  values,
  sources,
}) => {
  const stream = new Stream(event({ a: 1 }, "event: patch\n"));
  site.on("/live", stream.handler);
  await openLive("sse");
  await expect(sources).toHaveText("live loaded");
  stream.greeting = event({ b: 1 }, "event: patch\n");
  stream.end();
  await expect(values).toHaveText(`{"a":1,"b":1}`);
  await expect(sources).toContainText("a message may have been lost");
  stream.send(event({ c: 1 }, "event: snapshot\n"));
  await expect(sources).toHaveText("live loaded");
});

test("after a broken patch it reconnects for a snapshot", async ({ site, openLive, values }) => {
  const stream = new Stream(event({ a: 1 }, "id: 1\n"));
  site.on("/live", stream.handler);
  await openLive("sse");
  await stream.hasListeners();
  stream.greeting = event({ b: 1 });
  stream.send("event: patch\nid: 2\ndata: {\n\n");
  await expect(values).toHaveText(`{"b":1}`);
  expect(stream.requests[1]?.headers["last-event-id"]).toBeUndefined();
});

test("a WebSocket survives bad messages, a clean close, a cut and a refusal", async ({
  site,
  openLive,
  values,
  sources,
}) => {
  let [greeting, accepts] = [`{"n":1}`, true];
  const server = new WebSocketServer({ server: site.server, verifyClient: () => accepts });
  server.on("connection", (socket) => socket.send(greeting));
  const all = (act: (socket: WebSocket) => void): void => server.clients.forEach(act);
  await openLive("socket", { target: "/live?token=SECRET" });
  await expect(values).toHaveText(greeting);
  all((socket) => socket.send("{broken"));
  await expect(sources).toContainText("is not valid JSON");
  all((socket) => socket.send(JSON.stringify({ n: "x".repeat(9 << 20) })));
  await expect(sources).toContainText("is larger than the limit");
  all((socket) => socket.send(Buffer.from(`{"n":2}`)));
  await expect(values).toHaveText(`{"n":2}`);

  greeting = `{"n":3}`;
  all((socket) => socket.close());
  await expect(values).toHaveText(greeting);
  [greeting, accepts] = [`{"n":4}`, false];
  all((socket) => socket.terminate());
  await expect(sources).toContainText(/live failed .*: \/live could not be opened/);
  await expect(values).toHaveText(`{"n":3}`);
  accepts = true;
  await expect(values).toHaveText(greeting);
  await expect(sources).toHaveText("live loaded");
});

test("each connection of a WebSocket of patches starts from a snapshot", async ({
  site,
  openLive,
  values,
}) => {
  let messages = [`{"a":1,"b":1}`, `{"a":2}`];
  const server = new WebSocketServer({ server: site.server });
  server.on("connection", (socket) => messages.forEach((message) => socket.send(message)));
  await openLive("socket of patches");
  await expect(values).toHaveText(`{"a":2,"b":1}`);
  messages = [`{"a":3}`, `{"c":1}`];
  server.clients.forEach((socket) => socket.close());
  await expect(values).toHaveText(`{"a":3,"c":1}`);
});

test("several URLs are fetched together and merged in their order", async ({ site, openLive, values }) => {
  const [first, second] = [site.hold("/a.json"), site.hold("/b.json")];
  await openLive("several");
  await Promise.all([first.requested, second.requested]);
  second.release(json({ winner: "b" }));
  first.release(json({ winner: "a", only: "a" }));
  await expect(values).toHaveText(`{"only":"a","winner":"b"}`);
});

test("a URL is chosen at run time", async ({ site, openLive, values }) => {
  site.on("/eu.json", json({ region: "eu" }));
  await openLive("chosen", { stage: "eu" });
  await expect(values).toHaveText(`{"region":"eu"}`);
});
