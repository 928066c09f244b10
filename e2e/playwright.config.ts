import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";
import type { Options } from "./support/test";

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return (
    process.env.CHROMIUM ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  );
}

// A project is one build and the folders of specs that apply to it:
//   shop/     what every example does
//   client/   what every client-rendered example does
//   deploy/   the command line and the nginx example
//   adapter/  what the shop cannot show, against an adapter's fixtures
export default defineConfig<Options>({
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  reporter: "list",
  use: { launchOptions: { executablePath: findChromium() } },
  projects: [
    { name: "storefront", testMatch: ["shop/*.spec.ts", "client/*.spec.ts"], use: { build: "storefront" } },
    { name: "deploy", testMatch: "deploy/*.spec.ts", use: { build: "storefront" } },
    { name: "leptos-fixtures", testMatch: "adapter/*.spec.ts", use: { build: "leptos-fixtures" } },
  ],
});
