// Fixtures for the example back end and its watched file.

import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { startServer, type Program, type Server } from "./process";
import { test as base, expect } from "./test";

export { expect };

interface Fixtures {
  folder: string;
  /** Replaces the file, as an editor does. */
  save: (toml: string) => void;
  start: (variables?: Record<string, string>) => Promise<Program>;
  /** Starts nginx with its default buffering, and with gzip. It prefers the first replica. */
  balance: (first: Server, second: Server) => Promise<Server>;
}

export const withLabs = (labs: string): string => `shopName = "Fern"\n[flags]\n${labs}\n`;

export const test = base.extend<Fixtures>({
  folder: async ({ build }, use) => {
    const folder = mkdtempSync(join(tmpdir(), `milieu-${build}-`));
    await use(folder);
    rmSync(folder, { recursive: true });
  },

  save: async ({ folder }, use) => {
    await use((toml) => {
      writeFileSync(join(folder, "new"), toml);
      renameSync(join(folder, "new"), join(folder, "config.toml"));
    });
  },

  start: async ({ folder, save, startApp }, use) => {
    save(withLabs("labs = true"));
    await use((variables) => startApp({ CONFIG_FILE: join(folder, "config.toml"), ...variables }));
  },

  balance: async ({ folder }, use) => {
    const servers: Server[] = [];
    await use(async (first, second) => {
      const nginx = await startServer("/usr/sbin/nginx", (port) => {
        const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        writeFileSync(
          join(folder, "nginx.conf"),
          `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
          http {
            access_log off; gzip on; gzip_types application/json;
            ${temporary.map((kind) => `${kind}_temp_path temp;`).join(" ")}
            upstream replicas { server ${new URL(first.url).host}; server ${new URL(second.url).host} backup; }
            server { listen 127.0.0.1:${port}; location / { proxy_pass http://replicas; } }
          }`,
        );
        return { args: ["-p", folder, "-c", "nginx.conf", "-e", "stderr"] };
      });
      servers.push(nginx);
      return nginx;
    });
    await Promise.all(servers.map((server) => server.stop()));
  },
});

export async function openLabs(page: Page, server: Server): Promise<void> {
  const stream = page.waitForResponse("**/config/stream");
  await page.goto(`${server.url}/labs`);
  await expect(page.locator("h1, h2")).toHaveText(["Fern", "Labs"]);
  await stream;
}
