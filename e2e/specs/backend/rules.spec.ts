import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, openLabs, test } from "../../support/backend";
import { ROOT } from "../../support/test";

const withRule = (rule: string): string => `shopName = "Fern"\n[rules.labs]\n${rule}\n`;

test("percent = 0 closes an open /labs", async ({ page, start, save, warnings }) => {
  save(withRule("percent = 100"));
  const server = await start();
  await openLabs(page, server);
  save(withRule("percent = 0"));
  await expect(page).toHaveURL(`${server.url}/`);
  await expect.poll(() => server.output()).toContain("has changed rules.labs.percent");
  expect(warnings).toEqual([]);
});

test("a visitor keeps one session, which no asset sets", async ({ page, context, start, save }) => {
  save(withRule("percent = 50"));
  const server = await start();
  await page.goto(server.url);
  const cookies = await context.cookies();
  expect(cookies.map((cookie) => cookie.name)).toEqual(["milieu.session.v1"]);
  await page.reload();
  expect(await context.cookies()).toEqual(cookies);
  const asset = await fetch(`${server.url}/checkout.json`);
  expect([asset.status, asset.headers.get("set-cookie")]).toEqual([200, null]);
});

test("a tenant has its own name", async ({ page, start, save }) => {
  save(`shopName = "Fern"\n[tenants."ivy.localhost"]\nshopName = "Ivy"\n`);
  const server = await start();
  await page.goto(server.url.replace("127.0.0.1", "ivy.localhost"));
  await expect(page.locator("h1")).toHaveText("Ivy");
});

test("the health route fails while an edit is refused", async ({ start, save }) => {
  const server = await start();
  const status = async (): Promise<number> => (await fetch(`${server.url}/health`)).status;
  expect(await status()).toBe(200);
  save(withRule("percent = 200"));
  await expect.poll(status).toBe(503);
  save(withRule("percent = 20"));
  await expect.poll(status).toBe(200);
});

test("`check` passes the example's file, and fails on each slip", ({ binary, folder, save }) => {
  const check = (file: string): [number | null, string] => {
    const ran = spawnSync(join(ROOT, binary ?? ""), ["check"], {
      env: { CONFIG_FILE: file },
      encoding: "utf8",
    });
    return [ran.status, ran.stdout + ran.stderr];
  };
  expect(check(join(ROOT, "examples/backend/config.toml"))).toEqual([0, "The settings have no problems.\n"]);
  for (const [slip, named] of [
    ["pageSize = 0", "at least one product"],
    ['apiUrl = "htps://api.shop.test"', '"htps://api.shop.test"'],
    ['apiUrl = "api.shop.test/v1"', "or a URL such as"],
    ["[flags]\nteleport = true", "flags.teleport"],
    ["[features]\nlabs = true", 'did you mean "flags.labs"'],
  ] as const) {
    save(`shopName = "Fern"\n${slip}\n`);
    expect(check(join(folder, "config.toml"))).toEqual([1, expect.stringContaining(named)]);
  }
});
