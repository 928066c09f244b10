import { execFileSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startServer, type Server } from "../../support/process";
import { test as base, expect, ROOT, wasmPath } from "../../support/test";

const NOBODY = 65534;

/** Starts the image's entry point as a user who can write only to the folder named `run`. */
type Start = (variables: Record<string, string>, run?: string) => Promise<Server>;

const test = base.extend<{ image: string; start: Start }>({
  image: async ({ site }, use) => {
    const image = mkdtempSync(join(tmpdir(), "milieu-image-"));
    chmodSync(image, 0o755);
    const schema = join(ROOT, "examples/shop/config.schema.json");
    execFileSync(join(ROOT, "examples/deploy/prepare.sh"), [site.folder, schema, image]);
    cpSync(join(ROOT, "target/debug/milieu"), join(image, "bin/milieu"));
    await use(image);
    rmSync(image, { recursive: true });
  },

  start: async ({ image }, use) => {
    const servers: Server[] = [];
    await use(async (variables, run = `run-${servers.length}`) => {
      mkdirSync(join(image, run), { recursive: true });
      chmodSync(join(image, run), 0o777);
      const server = await startServer(join(image, "entrypoint.sh"), (port) => ({
        env: {
          PATH: `${image}/bin:/usr/sbin:/usr/bin:/bin`,
          LISTEN: `127.0.0.1:${port}`,
          RUN_DIR: join(image, run),
          ...variables,
        },
        cwd: image,
        ...(process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {}),
      }));
      servers.push(server);
      return server;
    });
    await Promise.all(servers.map((server) => server.stop()));
  },
});

test("one build is two stages, one under /shop/, with no CSP violation and no request for the file", async ({
  page,
  start,
  image,
}) => {
  writeFileSync(
    join(image, "stage.json"),
    `{ "shopName": "Hidden", "pageSize": 2, "flags": { "labs": true } }`,
  );
  const staging = await start({ APP_SHOP_NAME: "Staging", APP_PAGE_SIZE: "4" });
  const production = await start({
    APP_SHOP_NAME: "Production",
    BASE_PATH: "/shop/",
    CONFIG_FILE: join(image, "stage.json"),
  });
  const [requests, violations]: [string[], string[]] = [[], []];
  page.on("request", (request) => requests.push(request.url()));
  await page.exposeFunction("violated", (what: string) => violations.push(what));
  await page.addInitScript(
    `addEventListener("securitypolicyviolation", (event) => violated(event.violatedDirective))`,
  );

  await page.goto(`${staging.url}/plants/ferns/boston`);
  await expect(page.locator("h1")).toHaveText("Staging");
  await expect(page.getByRole("listitem")).toHaveCount(4);

  await page.goto(`${production.url}/shop/labs`);
  await expect(page.locator("h1, h2")).toHaveText(["Production", "Labs"]);
  await page.getByRole("link", { name: "Checkout" }).click();
  await expect(page.getByRole("radio")).toHaveCount(3);
  await expect(page).toHaveURL(`${production.url}/shop/checkout`);
  await page.getByRole("link", { name: "Plants" }).click();
  await page.getByLabel("Search plants").fill("aloe");
  await expect(page.getByLabel("Search results")).toHaveText("Aloe");
  await page.getByRole("button", { name: "Environment" }).click();
  await expect(page.getByRole("complementary")).toHaveCSS("position", "fixed");

  await page.goto(`${production.url}/shop/labs`);
  await page.getByRole("button", { name: "Environment" }).click();
  await page.getByRole("checkbox", { name: "flags.labs" }).click();
  await expect(page).toHaveURL(`${production.url}/shop/`);

  expect(violations).toEqual([]);
  expect(requests.filter((url) => url.includes("config.json"))).toEqual([]);
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement("script"), { text: "1" })),
  );
  await expect.poll(() => violations, "the policy is in force").toHaveLength(1);
});

test("under a subpath, a guarded route redirects to the app's own root", async ({ page, start }) => {
  const stage = await start({ APP_SHOP_NAME: "Shop", BASE_PATH: "a/b" });
  await page.goto(`${stage.url}/a/b/labs`);
  await expect(page).toHaveURL(/\/a\/b\/?$/);
  await page.reload();
  await expect(page.getByRole("listitem")).toHaveCount(6);
});

test("the page is always checked, assets are immutable, both are precompressed, and a missing file is a 404", async ({
  site,
  start,
}) => {
  const stage = await start({ APP_SHOP_NAME: "Shop" });
  const headers = async (path: string): Promise<unknown[]> => {
    const { status, headers } = await fetch(stage.url + path);
    return [
      status,
      ...["content-type", "cache-control", "content-encoding"].map((name) => headers.get(name)),
    ];
  };
  expect(await headers("/deep/link")).toEqual([200, "text/html", "no-cache", "gzip"]);
  expect(await headers("/checkout.json")).toEqual([200, "application/json", "no-cache", null]);
  expect(await headers(wasmPath(site))).toEqual([
    200,
    "application/wasm",
    "public, max-age=31536000, immutable",
    "gzip",
  ]);
  for (const missing of ["/config.json", "/storefront-0123456789abcdef_bg.wasm"]) {
    expect((await headers(missing)).slice(0, 3)).toEqual([404, "text/html", "no-store"]);
  }
  expect((await fetch(stage.url)).headers.get("content-security-policy")).not.toContain("unsafe-inline");
});

test("a second start leaves nothing of the first", async ({ start }) => {
  await (await start({ APP_SHOP_NAME: "First", APP_CURRENCY: "first", BASE_PATH: "/first/" }, "same")).stop();
  const second = await start({ APP_SHOP_NAME: "Second" }, "same");
  for (const encoding of ["gzip", "identity"]) {
    const html = await (
      await fetch(`${second.url}/first/`, { headers: { "accept-encoding": encoding } })
    ).text();
    expect([html.includes("Second"), /first/i.test(html)]).toEqual([true, false]);
  }
});

test("bad variables stop the start, and each is named", async ({ start }) => {
  const stage = await start({ APP_PAGE_SIZE: "lots", APP_DB_PASSWORD: "hunter2" });
  expect(stage.exitCode).toBe(1);
  for (const name of ["APP_SHOP_NAME", "APP_PAGE_SIZE", "APP_DB_PASSWORD"])
    expect(stage.output()).toContain(name);
  expect(stage.output()).not.toContain("hunter2");
  expect((await start({ APP_SHOP_NAME: "Shop", BASE_PATH: `/a";` })).exitCode).toBe(2);
});

test("a dated name is no hash", async ({ start, image }) => {
  const names = ["prices-202612240900.json", "offers-202612240900.js"];
  for (const name of names) writeFileSync(join(image, "site", name), "{}");
  const stage = await start({ APP_SHOP_NAME: "Shop" });
  for (const name of names)
    expect((await fetch(`${stage.url}/${name}`)).headers.get("cache-control")).toBe("no-cache");
});

test("replicas give the same ETags, and other values of the same length another", async ({ start }) => {
  const etags = async (name: string): Promise<(string | null)[]> => {
    const { url } = await start({ APP_SHOP_NAME: name });
    const responses = await Promise.all(["/", "/checkout.json"].map((path) => fetch(url + path)));
    return responses.map((response) => response.headers.get("etag"));
  };
  const first = await etags("Fern");
  // A file's time counts in whole seconds.
  await new Promise((resolve) => setTimeout(resolve, 1100));
  expect(await etags("Fern")).toEqual(first);
  const [page, file] = await etags("Moss");
  expect([page === first[0], file === first[1]]).toEqual([false, true]);
});

test("a port alone is for IPv6 too, where the machine has that", async ({ start, image }) => {
  // This stands in for nginx, which would listen on every address of the machine.
  writeFileSync(join(image, "bin/nginx"), `#!/bin/sh\ncat "$RUN_DIR/stage.conf"; exit 3`, { mode: 0o755 });
  const stage = await start({ APP_SHOP_NAME: "Shop", LISTEN: "8080" });
  const hasIpv6 = existsSync("/proc/net/if_inet6") && readFileSync("/proc/net/if_inet6").length > 0;
  expect(stage.output().match(/^listen .*/gm)).toEqual(
    hasIpv6 ? ["listen 8080;", "listen [::]:8080;"] : ["listen 8080;"],
  );
});

test("the image's build has no inspector, and its tag is the manifest's", async ({ page, start, image }) => {
  const read = (name: string): string => readFileSync(join(ROOT, "examples/deploy", name), "utf8");
  expect(read("Dockerfile")).toContain("scripts/build storefront /build --no-inspector");
  expect(read("Dockerfile")).toContain(` -t ${/image: (\S+)/.exec(read("kubernetes.yaml"))?.[1]} `);

  const build = join(ROOT, "target/e2e/deployed");
  const wasm = readdirSync(build).filter((name) => name.endsWith(".wasm"));
  expect(wasm.some((name) => readFileSync(join(build, name)).includes("milieu-inspector"))).toBe(false);
  const schema = join(ROOT, "examples/shop/config.schema.json");
  execFileSync(join(ROOT, "examples/deploy/prepare.sh"), [build, schema, image]);
  await page.goto((await start({ APP_SHOP_NAME: "Shop" })).url);
  await expect(page.locator("h1")).toHaveText("Shop");
  await expect(page.getByRole("button", { name: "Environment" })).toHaveCount(0);
});
