import { WebSocketServer } from "ws";
import { test } from "../../support/engines/test";
import { body, json } from "../../support/site";
import { event, Stream } from "../../support/stream";

/** Markup that makes the fixture show the values of the source that `scenario` names. */
function globalsFor(scenario: string): string {
  const globals = { fixture: "sources", scenario, target: "/live" };
  return `<script>Object.assign(window, ${JSON.stringify(globals)})</script>`;
}

test("a second visit starts from the cache, with the server down", async ({ visit, site }) => {
  site.head = globalsFor("cache");
  site.on("/live", json({ n: 1 }));
  await visit.open(site.url);
  await visit.sees("#all", `{"n":1}`);
  site.on("/live", body("", 503));
  await visit.open(site.url);
  await visit.sees("#sources", /503/);
  await visit.sees("#all", `{"n":1}`);
});

test("a stream delivers each short event at once, and comes back after a cut", async ({ visit, site }) => {
  const stream = new Stream(event({ n: 1 }));
  site.head = globalsFor("sse");
  site.on("/live", stream.handler);
  await visit.open(site.url);
  await visit.sees("#all", `{"n":1}`);
  for (const n of [2, 3]) {
    stream.send(event({ n }));
    await visit.sees("#all", `{"n":${n}}`);
  }
  site.stop();
  await visit.sees("#sources", /live failed/);
  stream.greeting = event({ n: 4 });
  await site.start();
  await visit.sees("#all, #sources", `{"n":4}|live loaded`);
});

test("a WebSocket delivers text and bytes, and comes back after a cut", async ({ visit, site }) => {
  let greeting = `{"n":1}`;
  const server = new WebSocketServer({ server: site.server });
  server.on("connection", (socket) => socket.send(greeting));
  site.head = globalsFor("socket");
  await visit.open(site.url);
  await visit.sees("#all", greeting);
  server.clients.forEach((socket) => socket.send(Buffer.from(`{"n":2}`)));
  await visit.sees("#all", `{"n":2}`);
  greeting = `{"n":3}`;
  server.clients.forEach((socket) => socket.terminate());
  await visit.sees("#all", greeting);
  server.clients.forEach((socket) => socket.terminate());
});
