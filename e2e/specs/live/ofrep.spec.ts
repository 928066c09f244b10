import { inspect, settle, setUser, test as base } from "../../support/live";
import { EVALUATE, OfrepMock } from "../../support/ofrep";
import { body } from "../../support/site";
import { event, Stream } from "../../support/stream";
import { expect, freezeTime, setHidden, takeNotes } from "../../support/test";

const REFETCH: string = event({ type: "refetchEvaluation" });

const test = base.extend<{ service: OfrepMock }>({
  service: [
    async ({ site }, use) => {
      const service = new OfrepMock();
      site.on(`/live${EVALUATE}`, service.handler);
      await use(service);
    },
    { auto: true },
  ],
});

test("it owns its path, and a flag with an error or no value falls to the default", async ({
  page,
  service,
  openLive,
  values,
  sources,
  warnings,
}) => {
  service.flags = [
    { key: "kill", reason: "DISABLED" },
    { key: "broken", errorCode: "INVALID_CONTEXT", errorDetails: "no plan for SECRET" },
    { key: "beta.search", value: true, reason: "SOMETHING_NEW" },
  ];
  await openLive("ofrep on a timer", { user: "ann", token: "SECRET" });
  await expect(values).toHaveText(`{"flags":{"beta.search":true,"kill":true,"who":"ann"}}`);
  await expect(sources).toContainText(/live loaded .*could not evaluate "broken" \(INVALID_CONTEXT\)/);
  const inspection = await inspect(page, "flags.beta.search");
  expect(inspection.flag).toBe("On");
  expect(service.evaluations[0]?.headers["x-api-key"]).toBe("SECRET");
  expect([inspection.explanations, ...warnings].join()).not.toContain("SECRET");
});

test("signing in during the anonymous request refetches at once, and the late answer is dropped", async ({
  page,
  service,
  openLive,
  values,
}) => {
  await page.addInitScript(() => localStorage.setItem("milieu.session.v1", "visitor"));
  const release = service.delay("visitor");
  await openLive("ofrep");
  await expect.poll(() => service.evaluations.length).toBe(1);
  expect(await setUser(page, "ann")).toBeUndefined();
  expect((await inspect(page, "flags.who")).value).toBe("ann");
  release();
  await settle(page);
  await expect(values).toContainText(`"who":"ann"`);
});

test("after signing out no flag of that user shows, from the cache either", async ({
  page,
  site,
  openLive,
  values,
  sources,
}) => {
  await openLive("ofrep", { user: "ann" });
  await expect(values).toContainText("ann");
  site.on(`/live${EVALUATE}`, body("", 503));
  await openLive("ofrep", { user: "ann" });
  await expect(values).toContainText("ann");
  const rightAfter = await page.evaluate(() => (void window.setUser(`""`), window.inspect(`"flags.who"`)));
  expect(JSON.parse(rightAfter)).toMatchObject({ flag: "Pending", value: null });
  await expect(sources).toContainText("live failed");
  await expect(values).toHaveText(`{"flags":{"kill":true}}`);
  expect(await page.evaluate(() => localStorage.getItem("cache"))).toBeNull();
});

test("one user's entry is not given to the next", async ({ site, openLive, values, sources }) => {
  await openLive("ofrep", { user: "ann" });
  await expect(values).toContainText("ann");
  site.on(`/live${EVALUATE}`, body("", 503));
  await openLive("ofrep", { user: "bob" });
  await expect(sources).toContainText("live failed");
  await expect(values).not.toContainText("ann");
});

test("with no timer it asks when the tab is shown, with its ETag", async ({
  page,
  service,
  openLive,
  values,
}) => {
  await freezeTime(page);
  await openLive("ofrep", { user: "ann" });
  await expect(values).toContainText("ann");
  await page.clock.runFor(3_600_000);
  for (const hidden of [true, false]) await setHidden(page, hidden);
  await expect.poll(() => service.evaluations.map((evaluation) => evaluation.status)).toEqual([200, 304]);
});

test("it stops on 401, until the context changes", async ({
  page,
  site,
  service,
  openLive,
  values,
  sources,
}) => {
  await freezeTime(page);
  site.on(`/live${EVALUATE}`, body("", 401));
  await openLive("ofrep on a timer");
  await expect(sources).toContainText("the token is missing or refused");
  site.on(`/live${EVALUATE}`, service.handler);
  await page.clock.runFor(600_000);
  await settle(page);
  expect(service.evaluations).toEqual([]);
  await setUser(page, "ann");
  await expect(values).toContainText("ann");
});

for (const [retryAfter, wait] of [
  ["120", 120_000],
  ["Thu, 01 Jan 1970 01:02:00 GMT", 120_000],
  ["1970-01-01T01:02:00Z", 120_000],
  ["", 10_000],
] as const) {
  test(`it waits ${wait} ms on a 429 with Retry-After "${retryAfter}", also across a sign-in`, async ({
    page,
    site,
    service,
    openLive,
    values,
    sources,
  }) => {
    await freezeTime(page);
    site.on(`/live${EVALUATE}`, (response) => response.writeHead(429, { "retry-after": retryAfter }).end());
    await openLive("ofrep on a timer");
    await expect(sources).toContainText("429");
    site.on(`/live${EVALUATE}`, service.handler);
    expect(await setUser(page, "ann")).toContain("429");
    await page.clock.runFor(wait - 1);
    await settle(page);
    expect(service.evaluations).toEqual([]);
    await page.clock.runFor(1);
    await expect(values).toContainText("ann");
  });
}

test("an event stream causes a refetch, and so does its reconnect; its URL is never shown", async ({
  site,
  elsewhere,
  service,
  openLive,
  values,
  sources,
  warnings,
}) => {
  const [stream, foreign] = [new Stream(), new Stream()];
  site.on("/SECRET", stream.handler);
  elsewhere.on("/events", foreign.handler);
  service.eventStreams = [
    { type: "carrier pigeon", url: "/pigeon" },
    { type: "sse", endpoint: { requestUri: "/SECRET?key=1" } },
    { type: "sse", url: `${elsewhere.url}/events` },
  ];
  await openLive("ofrep", { token: "key" });
  await Promise.all([stream.hasListeners(), foreign.hasListeners()]);
  expect([stream, foreign].map(({ requests }) => requests[0]?.headers["x-api-key"])).toEqual([
    "key",
    undefined,
  ]);

  service.flags = [{ key: "n", value: 1, reason: "STATIC" }];
  stream.send(
    event({ type: "other" }) +
      event({ type: "refetchEvaluation", etag: `"a b"`, lastModified: 1771622898 }).repeat(3),
  );
  await expect(values).toContainText(`"n":1`);
  expect(service.evaluations.map((evaluation) => evaluation.url.split("?")[1])).toEqual([
    undefined,
    "flagConfigEtag=%22a%20b%22&flagConfigLastModified=1771622898",
  ]);

  service.flags = [{ key: "n", value: 2, reason: "STATIC" }];
  stream.end();
  await expect(values).toContainText(`"n":2`);
  await expect(sources).toContainText(/live loaded\s*$/);
  expect(warnings).toEqual([expect.stringMatching(/: the event stream of \/live closed the connection$/)]);
  expect(site.count("/pigeon")).toBe(0);
});

test("a tab that stays hidden closes its stream, refetches in full when it is shown, and catches up", async ({
  page,
  site,
  service,
  openLive,
}) => {
  await freezeTime(page);
  const stream = new Stream();
  site.on("/events", stream.handler);
  service.eventStreams = [{ type: "sse", url: `${site.url}/events`, inactivityDelaySec: 30 }];
  // A reported error must not keep the stream open.
  service.flags = [{ key: "broken", errorCode: "GENERAL" }];
  await openLive("ofrep");
  await stream.hasListeners();
  await settle(page);
  await setHidden(page, true);
  stream.send(REFETCH);
  await expect.poll(() => service.evaluations.length).toBe(2);
  await settle(page);
  await page.clock.runFor(29_999);
  await settle(page);
  await stream.hasListeners();
  await page.clock.runFor(1);
  await stream.hasListeners(0);
  await setHidden(page, false);
  await stream.hasListeners();
  await expect
    .poll(() => service.evaluations.map((evaluation) => evaluation.status))
    .toEqual([200, 304, 200, 304]);
});

test("a token that is no valid header is an error, not a crash", async ({ openLive, sources }) => {
  await openLive("ofrep", { token: "SECRET\n☃", user: "SECRET" });
  await expect(sources).toContainText(`the header "x-api-key" is not valid`);
  await expect(sources).not.toContainText("SECRET");
});

test("a stream whose URL is new in each answer causes one refetch when it reconnects", async ({
  page,
  site,
  service,
  openLive,
}) => {
  const stream = new Stream();
  site.on("/events", stream.handler);
  site.on(`/live${EVALUATE}`, (response, request) => {
    service.eventStreams = [{ type: "sse", url: `${site.url}/events?${service.evaluations.length}` }];
    service.handler(response, request);
  });
  await openLive("ofrep");
  await stream.hasListeners();
  stream.end();
  await expect.poll(() => site.requests).toContain("/events?1");
  for (let round = 0; round < 5; round++) await settle(page);
  expect(service.evaluations).toHaveLength(2);
});

test("an event that comes while its stream is being replaced still causes a refetch", async ({
  page,
  site,
  service,
  openLive,
  values,
}) => {
  const stream = new Stream();
  site.on("/events", stream.handler);
  service.eventStreams = [{ type: "sse", url: `${site.url}/events?1` }];
  await openLive("ofrep", { user: "ann" });
  await stream.hasListeners();

  service.eventStreams = [{ type: "sse", url: `${site.url}/events?2` }];
  const release = service.delay("ann");
  stream.send(REFETCH);
  await expect.poll(() => service.evaluations.length).toBe(2);
  service.flags = [{ key: "n", value: 1, reason: "STATIC" }];
  stream.send(REFETCH);
  await settle(page);
  release();
  await expect(values).toContainText(`"n":1`);
});

test("a stream waits as long as its retry field asks, but reconnects at once after being offline", async ({
  page,
  context,
  site,
  service,
  openLive,
  values,
  sources,
}) => {
  await freezeTime(page);
  const stream = new Stream("retry: 60000\n\n");
  site.on("/events", stream.handler);
  service.eventStreams = [{ type: "sse", url: `${site.url}/events` }];
  await openLive("ofrep");
  await stream.hasListeners();
  stream.end();
  await expect(sources).toContainText("closed the connection");
  await page.clock.runFor(500);
  await settle(page);
  await page.clock.runFor(59_000);
  await settle(page);
  expect(stream.requests).toHaveLength(1);
  await page.clock.runFor(1000);
  await expect(sources).toContainText(/live loaded\s*$/);

  await context.setOffline(true);
  await expect(sources).toContainText("the event stream of /live");
  service.flags = [{ key: "n", value: 1, reason: "STATIC" }];
  await context.setOffline(false);
  await expect(values).toContainText(`"n":1`);
});

test("a component that shows a flag makes one impression", async ({ page, service, openFixture }) => {
  service.flags = [{ key: "first", value: true, variant: "b" }];
  await page.addInitScript(() => Object.assign(window, { service: "/live" }));
  await openFixture("flags", "/features");
  await expect(page.locator("#named")).toHaveText("on");
  await settle(page);
  const impressions = (await takeNotes(page)).filter((note) => note.startsWith("seen"));
  expect(impressions).toEqual(["seen first b -"]);
});

test("the session id of a server's cookie comes before the stored one", async ({
  page,
  openLive,
  values,
}) => {
  await page.addInitScript(() => {
    localStorage.setItem("milieu.session.v1", "stored");
    document.cookie = "milieu.session.v1=fromserver";
  });
  await openLive("ofrep");
  await expect(values).toContainText(`"who":"fromserver"`);
});
