import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { startServer, type Program } from "./process";
import { json, Site } from "./site";

export { expect };

export interface Options {
  /** A folder below `target/e2e`, where the test scripts leave the builds. */
  build: string;
  /** The build's server, if it has one. */
  binary: string | undefined;
  /** The name that Leptos knows the build by, if that is not the server's. */
  outputName: string | undefined;
}

interface Fixtures {
  site: Site;
  /** A second origin. */
  elsewhere: Site;
  /** Starts the build's server with these variables, behind `site`. */
  startApp: (variables: Record<string, string>) => Promise<Program>;
  /** What Milieu has logged. */
  warnings: string[];
  /** Starts the example with these values, in whichever way it takes them, and opens a page of it. */
  openShop: (values: object, path?: string) => Promise<void>;
  /** Opens one of an adapter's fixture apps. */
  openFixture: (name: string, path?: string) => Promise<void>;
}

declare global {
  interface Window {
    fixture: string;
    notes: string[];
    merge(json: string): string | undefined;
    save(json: string): string | undefined;
    setUser(json: string): Promise<string | undefined>;
    inspect(json: string): string;
    reloadAll(json: string): void;
    apiUrl(json: string): string;
    owner(json: string): string;
    memory(json: string): WebAssembly.Memory;
  }
}

export const ROOT: string = join(import.meta.dirname, "../..");

export const test = base.extend<Options & Fixtures>({
  build: ["", { option: true }],
  binary: [undefined, { option: true }],
  outputName: [undefined, { option: true }],

  site: async ({ build }, use) => {
    const site = new Site(join(ROOT, "target/e2e", build));
    await site.start();
    await use(site);
    site.stop();
  },

  elsewhere: async ({ site }, use) => {
    const other = new Site(site.folder);
    other.server.prependListener("request", (_, response) =>
      response.setHeader("access-control-allow-origin", "*"),
    );
    await other.start();
    await use(other);
    other.stop();
  },

  startApp: async ({ site, binary: path, outputName }, use) => {
    const binary = path ?? "";
    const servers: Program[] = [];
    await use(async (variables) => {
      const server = await startServer(join(ROOT, binary), (port) => {
        const own = {
          SITE_ROOT: site.folder,
          SITE_ADDR: `127.0.0.1:${port}`,
          OUTPUT_NAME: outputName ?? basename(binary),
        };
        const leptos = Object.entries(own).map(([name, value]): [string, string] => [
          `LEPTOS_${name}`,
          value,
        ]);
        const dioxus = { DIOXUS_PUBLIC_PATH: site.folder, IP: "127.0.0.1", PORT: String(port) };
        return { env: { ...own, ...Object.fromEntries(leptos), ...dioxus, ...variables }, cwd: site.folder };
      });
      servers.push(server);
      site.upstream = server.url;
      return server;
    });
    await Promise.all(servers.map((server) => server.stop()));
    expect(servers.map((server) => server.output()).join()).not.toContain("panicked");
  },

  // Every test also shows that nothing panicked.
  page: async ({ page }, use) => {
    const crashes: string[] = [];
    page.on("pageerror", (error) => crashes.push(error.message));
    page.on("console", (message) => message.text().includes("panicked") && crashes.push(message.text()));
    await use(page);
    expect(crashes).toEqual([]);
  },

  warnings: async ({ page }, use) => {
    const warnings: string[] = [];
    page.on("console", (message) => message.text().startsWith("milieu:") && warnings.push(message.text()));
    await use(warnings);
  },

  openShop: async ({ page, site, binary, startApp }, use) => {
    await use(async (values, path = "/") => {
      if (binary) await startApp(asVariables(values));
      else site.on("/config.json", json(values));
      await page.goto(site.url + path);
      await started(page);
    });
  },

  openFixture: async ({ page, site }, use) => {
    await use(async (name, path = "/") => {
      await page.context().addInitScript((fixture) => Object.assign(window, { fixture, notes: [] }), name);
      await page.goto(site.url + path);
    });
  },
});

/** `{a: {b: 1}}` as `APP_A__B=1`. */
export function asVariables(values: object, prefix: string = "APP_"): Record<string, string> {
  const entries = Object.entries(values).flatMap(([key, value]: [string, unknown]): [string, string][] => {
    const name = prefix + key.replace(/[A-Z]/g, "_$&").toUpperCase();
    return value instanceof Object
      ? Object.entries(asVariables(value, `${name}__`))
      : [[name, String(value)]];
  });
  return Object.fromEntries(entries);
}

/** Waits until an app with the inspector has been mounted or hydrated, which is when that adds its styles. */
export async function started(page: Page): Promise<void> {
  await expect.poll(() => page.evaluate(() => document.adoptedStyleSheets.length)).toBe(1);
}

/** Headless Chromium shows every tab, so this says otherwise to the page. */
export async function setHidden(page: Page, hidden: boolean): Promise<void> {
  await page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, hidden);
}

/** The path of the build's wasm file. */
export function wasmPath(site: Site): string {
  return `/${readdirSync(site.folder, { recursive: true, encoding: "utf8" }).find((name) => name.endsWith(".wasm"))}`;
}

/** What a fixture has noted since the last call. */
export function takeNotes(page: Page): Promise<string[]> {
  return page.evaluate(() => window.notes.splice(0));
}

/** Writes to a fixture's environment. */
export async function merge(page: Page, values: object): Promise<void> {
  await page.waitForFunction(() => "merge" in window, undefined, { polling: 50 });
  expect(await page.evaluate((text) => window.merge(text), JSON.stringify(values))).toBeUndefined();
}

/** Stops the page's clock before it loads, so that only `page.clock.runFor` moves it. */
export async function freezeTime(page: Page): Promise<void> {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
}
