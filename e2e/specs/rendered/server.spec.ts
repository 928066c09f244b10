import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Server } from "../../support/process";
import { test as base } from "../../support/rendered";
import { expect, started } from "../../support/test";

const test = base.extend<{ folder: string }>({
  folder: async ({ build }, use) => {
    const folder = mkdtempSync(join(tmpdir(), `milieu-${build}-`));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

const version = (name: unknown): string => JSON.stringify({ pair: { a: name, b: name } });

/** `TENANT A B VISITOR`, as the page's first part, its late part and its inline block have it. */
async function stamps(server: Server, tenant?: string): Promise<string[]> {
  const html = await (
    await fetch(`${server.url}/suspended`, { headers: tenant ? { "x-tenant": tenant } : {} })
  ).text();
  const block = JSON.parse(/id="milieu-config">(.*?)<\/script>/.exec(html)?.[1] ?? "") as {
    tenant?: string;
    pair: { a: string; b: string };
  };
  const shown = [...html.matchAll(/class="stamp"[^>]*>(?:<!--.*?-->)?([^<]*)/g)].map(
    (match) => match[1] ?? "",
  );
  return [...shown, [block.tenant, block.pair.a, block.pair.b, block.tenant].join(" ")].map((stamp) =>
    stamp.trim(),
  );
}

test("a private value serves server code, and shows nowhere", async ({
  page,
  site,
  start,
  folder,
  messages,
}) => {
  const [file, secret] = [join(folder, "config.json"), join(folder, "password")];
  writeFileSync(
    file,
    JSON.stringify({ banner: "SECRET below", color: "SECRET color", other: { key: "SECRET" } }),
  );
  writeFileSync(secret, "SECRET-1234\n");
  const server = await start({
    CONFIG_FILE: file,
    APP_DB_PASSWORD: "",
    APP_DB_PASSWORD_FILE: secret,
    APP_BANNER: "public banner",
    APP_GREETING: "{{ title }} {{ banner }} {{ dbPassword }} {{ other }}",
  });
  const seen = [await (await fetch(server.url)).text(), await (await fetch(`${server.url}/nowhere`)).text()];
  await page.goto(site.url);
  await started(page);
  await expect(page.locator("#greeting")).toHaveText("Fixture public banner {{ dbPassword }} {{ other }}");
  await page.getByRole("button", { name: "Environment" }).click();
  await expect(page.getByLabel("banner", { exact: true })).toHaveValue("public banner");
  const fields = await page
    .locator("input")
    .evaluateAll((all: HTMLInputElement[]) => all.map((field) => field.value));
  const answer = await page.evaluate(() =>
    fetch("/api/secret", { method: "POST" }).then((response) => response.text()),
  );
  expect(answer).toMatch(/11 characters.*a private value.*a private text/);
  await expect
    .poll(() => server.output())
    .toMatch(/WARN.*"color" is private on the server[^]*"dbPassword" should be/);

  const built = readdirSync(join(site.folder, "pkg"))
    .filter((name) => name.includes("."))
    .map((name) => readFileSync(join(site.folder, "pkg", name), "latin1"));
  for (const text of [
    ...seen,
    ...fields,
    ...messages,
    ...built,
    answer,
    await page.content(),
    server.output(),
  ]) {
    expect(/SECRET[ -]|SECRET\\?"/.exec(text)?.[0]).toBeUndefined();
  }
});

test("an invalid private value stops the server without being printed", async ({ start }) => {
  const server = await start({ APP_DB_PASSWORD: "", APP_DB_PORT: "SECRET" });
  expect(server.exitCode).toBe(1);
  expect(server.output()).toMatch(/"dbPassword" is not defined[^]*"dbPort" should be.*APP_DB_PORT/);
  expect(server.output()).not.toContain("SECRET");
});

test("every route behind the gate is served, and a guarded one follows its flag", async ({ start }) => {
  for (const [labs, status] of [
    ["on", 200],
    ["off", 302],
  ] as const) {
    const server = await start({ APP_FLAGS__LABS: labs });
    const statuses = ["/", "/scopes", "/suspended", "/guarded"].map(
      async (path) => (await fetch(server.url + path, { redirect: "manual" })).status,
    );
    expect(await Promise.all(statuses)).toEqual([200, 200, 200, status]);
  }
});

test("200 requests for two tenants each get one snapshot while the file is being replaced", async ({
  start,
  folder,
}) => {
  const file = join(folder, "config.json");
  writeFileSync(file, version(0));
  const server = await start({ CONFIG_FILE: file });
  let count = 0;
  const replacing = setInterval(() => {
    writeFileSync(`${file}.new`, version(++count));
    renameSync(`${file}.new`, file);
  }, 5);
  const versions = new Set<string>();
  const ask = async (tenant: string): Promise<void> => {
    const all = await stamps(server, tenant);
    const seen = all[0]?.split(" ")[1] ?? "";
    versions.add(seen);
    expect(all).toEqual(Array(3).fill(`${tenant} ${seen} ${seen} ${tenant}`));
  };
  try {
    do await Promise.all(Array.from({ length: 200 }, (_, index) => ask(index % 2 ? "fern" : "moss")));
    while (versions.size < 2);
  } finally {
    clearInterval(replacing);
  }
  await expect.poll(() => stamps(server)).toEqual(Array(3).fill(`${count} ${count}`));
});

test("a request whose own required source fails gets a 503, and the cause is logged", async ({ start }) => {
  const server = await start();
  const response = await fetch(server.url, { headers: { "x-tenant": "unknown" } });
  expect([response.status, await response.text()]).toEqual([503, ""]);
  await expect.poll(() => server.output()).toContain("there is no such tenant");
});

test("a half-written, broken or missing file keeps the last good values", async ({ start, folder }) => {
  const file = join(folder, "config.json");
  writeFileSync(file, version("good"));
  const server = await start({ CONFIG_FILE: file });
  for (const [spoil, cause] of [
    [() => writeFileSync(file, version("half").slice(0, 20)), "but the text ends"],
    [() => writeFileSync(file, `{"dbPort": "many", "pair": {}}`), `"dbPort" should be`],
    [() => rmSync(file), "cannot be read"],
  ] as const) {
    spoil();
    await expect.poll(() => server.output()).toContain(cause);
    expect(await stamps(server)).toContain("good good");
  }
  writeFileSync(file, version("new"));
  await expect.poll(() => stamps(server)).toContain("new new");
});

test("two replicas follow each symlink swap of one ConfigMap", async ({ start, folder }) => {
  const publish = (name: string): void => {
    mkdirSync(join(folder, `..${name}`));
    writeFileSync(join(folder, `..${name}/config.json`), version(name));
    symlinkSync(`..${name}`, join(folder, "..data_tmp"));
    renameSync(join(folder, "..data_tmp"), join(folder, "..data"));
  };
  publish("v0");
  const variables = { CONFIG_FILE: join(folder, "config.json") };
  symlinkSync("..data/config.json", variables.CONFIG_FILE);
  const replicas = [await start(variables), await start(variables)];
  for (const index of [1, 2, 3]) {
    publish(`v${index}`);
    rmSync(join(folder, `..v${index - 1}`), { recursive: true });
    for (const replica of replicas) await expect.poll(() => stamps(replica)).toContain(`v${index} v${index}`);
  }
});
