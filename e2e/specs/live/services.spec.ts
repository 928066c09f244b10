import { inspect, setUser } from "../../support/live";
import { EVALUATE } from "../../support/ofrep";
import { FRONTEND_TOKEN, startOfrep } from "../../support/services";
import { proxy } from "../../support/site";
import { expect, takeNotes } from "../../support/test";
import { createFlag, switchFlag, test } from "../../support/unleash";

test.describe.configure({ mode: "default" });

test("Unleash's kill switch works against the default, the struct, a file and the cache", async ({
  page,
  openLive,
  unleash,
  values,
}) => {
  const globals = { target: unleash.url, token: FRONTEND_TOKEN };
  await createFlag(unleash, "kill");
  await switchFlag(unleash, "kill", "on");
  await openLive("unleash", globals);
  await expect.poll(() => page.evaluate(() => localStorage.getItem("cache"))).toContain(`"kill":true`);
  await page.goto("about:blank");
  await switchFlag(unleash, "kill", "off");
  await openLive("unleash", globals);
  await expect
    .poll(() => inspect(page, "flags.kill"))
    .toMatchObject({ flag: "Off", value: false, typed: false, whole: false });
  await expect(values).not.toContainText("file");
  expect(await inspect(page, "flags.file")).toMatchObject({ flag: "Off", value: false });
});

test("Unleash: a dotted name, a variant's payload, targeting by user, ETags and usage counts", async ({
  page,
  openLive,
  unleash,
  warnings,
}) => {
  const variant = {
    name: "blue",
    weight: 1000,
    weightType: "variable",
    stickiness: "default",
    payload: { type: "json", value: `{"size": 3}` },
  };
  await createFlag(unleash, "beta.search");
  await createFlag(unleash, "button", { variants: [variant] });
  await createFlag(unleash, "personal", {
    constraints: [{ contextName: "userId", operator: "IN", values: ["SECRET ann&é"] }],
  });
  for (const name of ["beta.search", "button", "personal"]) await switchFlag(unleash, name, "on");
  const unchanged = page.waitForResponse((response) => response.status() === 304);
  const counted = page.waitForResponse((response) =>
    Boolean(response.request().postData()?.includes(`"variants":{"blue"`)),
  );
  await openLive("unleash", { target: `${unleash.url}/api/frontend`, token: FRONTEND_TOKEN });
  await expect.poll(() => inspect(page, "flags.beta.search")).toMatchObject({ flag: "On" });
  await expect.poll(() => inspect(page, "flags.button")).toMatchObject({ flag: "On", isBlue: true });
  expect((await inspect(page, "flags.button.payload.size")).value).toBe(3);
  expect((await inspect(page, "flags.personal")).flag).toBe("Off");
  await unchanged;
  expect((await counted).status()).toBe(200);

  expect(await setUser(page, "SECRET ann&é")).toBeUndefined();
  await expect.poll(() => inspect(page, "flags.personal")).toMatchObject({ flag: "On" });
  expect([(await inspect(page, "flags")).explanations, ...warnings].join()).not.toContain("SECRET");
  await setUser(page, "");
  expect((await inspect(page, "flags.personal")).flag).toBe("Off");
});

test("Unleash behind a gateway: a URL as given, the context by POST, and impressions", async ({
  page,
  site,
  openLive,
  unleash,
}) => {
  await createFlag(unleash, "tracked.offer", {
    constraints: [{ contextName: "userId", operator: "IN", values: ["ann"] }],
    variants: [{ name: "blue", weight: 1000, weightType: "variable", stickiness: "default" }],
  });
  await createFlag(unleash, "plain");
  for (const name of ["tracked.offer", "plain"]) await switchFlag(unleash, name, "on");
  const methods = new Set<string | undefined>();
  site.on("/gateway", (response, request) => {
    methods.add(request.method);
    request.url = "/api/frontend";
    return proxy(unleash.url)(response, request);
  });
  await openLive("unleash behind a gateway", { target: "/gateway", token: FRONTEND_TOKEN, user: "ann" });
  await expect.poll(() => inspect(page, "flags.tracked.offer")).toMatchObject({ flag: "On", isBlue: true });
  await expect.poll(() => inspect(page, "flags.plain")).toMatchObject({ flag: "On" });

  const impressions = (await takeNotes(page)).filter((note) => note.startsWith("seen"));
  expect([...new Set(impressions)]).toEqual(["seen tracked.offer blue ann"]);
  expect([...methods]).toEqual(["POST"]);
  expect(site.requests.filter((request) => request.startsWith("/gateway?"))).toEqual([]);

  await setUser(page, "bob");
  expect((await inspect(page, "flags.tracked.offer")).flag).toBe("Off");
});

test("Unleash gets one session id across visits, and a wrong token stops the source", async ({
  page,
  openLive,
  unleash,
  sources,
}) => {
  const sessions = new Set<string | null>();
  page.on(
    "request",
    (request) =>
      request.url().includes("frontend?") &&
      sessions.add(new URL(request.url()).searchParams.get("sessionId")),
  );
  await openLive("unleash", { target: unleash.url, token: FRONTEND_TOKEN });
  await expect(sources).toContainText("live loaded");
  await openLive("unleash", { target: unleash.url, token: "default:development.SECRET2" });
  await expect(sources).toContainText("401: the token is missing or refused");
  expect([...sessions]).toEqual([expect.stringMatching(/^[0-9a-f]{32}$/)]);
});

test("a real OFREP server: values, targeting, ETags and a change", async ({
  page,
  site,
  openLive,
  values,
}) => {
  const service = await startOfrep();
  try {
    site.on(EVALUATE, proxy(service.url));
    const targeting = { if: [{ "==": [{ var: "targetingKey" }, "ann"] }, "on", "off"] };
    await service.admin("POST", "/flags", {
      key: "personal",
      variants: { on: true, off: false },
      default_variant: "off",
      targeting,
    });
    await service.admin("POST", "/flags", {
      key: "limits",
      variants: { usual: { items: 3 } },
      default_variant: "usual",
    });
    const unchanged = page.waitForResponse((response) => response.status() === 304);
    await openLive("ofrep on a timer", { target: site.url });
    await expect(values).toHaveText(`{"flags":{"kill":true,"limits":{"items":3},"personal":false}}`);
    await unchanged;
    await setUser(page, "ann");
    expect((await inspect(page, "flags.personal")).flag).toBe("On");
    await service.admin("DELETE", "/flags/limits");
    await expect(values).toHaveText(`{"flags":{"kill":true,"personal":true}}`);
  } finally {
    await service.stop();
  }
});
