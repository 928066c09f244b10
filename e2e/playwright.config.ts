import { defineConfig, type Project } from "@playwright/test";
import { findChromium } from "./support/chromium";
import type { Engine } from "./support/engines/test";
import type { Options } from "./support/test";

function project(build: string, testMatch: string[], binary?: string): Project<Options> {
  return { name: build, testMatch, use: { build, binary } };
}

/** A build, behind another server than the one of its own name. */
function servedBy(server: string, name: string, build: string, testMatch: string[]): Project<Options> {
  return { name, testMatch, use: { build, binary: `target/debug/${server}`, outputName: build } };
}

// A project is one build and the folders of specs/ that apply to it:
//   shop/      what every example does
//   client/    what every client-rendered example does
//   server/    what every server-rendered example does
//   adapter/   what the shop cannot show, against an adapter's client-rendered fixtures
//   live/      streams, polling, the cache and flag services, against the same
//   rendered/  what the shop cannot show, against an adapter's server-rendered fixtures
//   deploy/    the command line and the nginx example
//   backend/   the example back end, with the storefront
//   no-framework/  the example with no adapter
//   inspector/ the inspector with no adapter
//   engines/   the main things, in Firefox and WebKit
//   leptos/, yew/, dioxus/  what only that framework has
const rendered = (build: string, specs: string[]): Project<Options> =>
  project(build, specs, `target/debug/${build}`);
// Those that `scripts/test` runs. They need nothing but Chromium.
const mainProjects = [
  project("storefront", ["shop/shop.spec.ts", "shop/inspector*", "client/*"]),
  project("yew-storefront", ["shop/shop.spec.ts", "client/start.spec.ts"]),
  project("no-framework", ["no-framework/*", "client/failures.spec.ts"]),
  project("bare-inspector", ["inspector/bare.spec.ts"]),
  rendered("leptos-ssr", ["shop/shop.spec.ts", "server/*"]),
];

const BACKEND: string[] = ["backend/backend.spec.ts", "backend/deployment.spec.ts", "backend/rules.spec.ts"];

/** Many tabs and page loads against the back end. */
function manyTabs(engine: Engine): Project<Options, { engine: Engine }> {
  const it = servedBy("backend", `${engine}-tabs`, "storefront-release", ["engines/tabs.spec.ts"]);
  return { ...it, use: { ...it.use, engine } };
}

// Those that `scripts/test-more` runs.
const moreProjects = [
  project("storefront-release", ["shop/*", "client/*", "deploy/*"]),
  {
    ...project("yew-storefront", ["shop/*", "client/*"]),
    testIgnore: ["shop/shop.spec.ts", "client/start.spec.ts"],
  },
  { ...rendered("leptos-ssr", ["shop/*"]), testIgnore: "shop/shop.spec.ts" },
  rendered("yew-ssr", ["shop/*", "server/*"]),
  project("leptos-fixtures", ["adapter/*", "live/*", "leptos/size.spec.ts", "leptos/typed.spec.ts"]),
  project("yew-fixtures", ["adapter/*", "yew/*"]),
  rendered("leptos-ssr-fixtures", ["rendered/*", "leptos/rendered.spec.ts"]),
  rendered("yew-ssr-fixtures", ["rendered/*"]),
  servedBy("leptos-actix", "leptos-actix", "leptos-ssr", ["server/*"]),
  servedBy("leptos-actix", "leptos-actix-fixtures", "leptos-ssr-fixtures", [
    "rendered/*",
    "leptos/rendered.spec.ts",
  ]),
  servedBy("backend", "backend", "storefront-release", BACKEND),
  servedBy("backend-actix", "backend-actix", "storefront-release", BACKEND),
  servedBy("rules-backend", "rules-backend", "storefront-release", ["backend/buckets.spec.ts"]),
  manyTabs("chromium"),
];

function inEngine(engine: Engine): Project<Options, { engine: Engine }>[] {
  const client = ["engines/client.spec.ts", "engines/shop.spec.ts"];
  const server = ["engines/server.spec.ts", "engines/shop.spec.ts"];
  const builds = [
    project("storefront", client),
    project("yew-storefront", client),
    project("dioxus-storefront", client),
    rendered("leptos-ssr", server),
    rendered("yew-ssr", server),
    project("leptos-fixtures", ["engines/live.spec.ts"]),
  ];
  return builds.map((it) => ({ ...it, name: `${engine}-${it.name}`, use: { ...it.use, engine } }));
}

// Those that only `scripts/test --full` runs. The last three are built with cargo-leptos.
const split = (build: string, binary: string, specs: string[]): Project<Options> =>
  project(build, specs, `target/e2e/${build}/${binary}`);
const fullProjects = [
  ...inEngine("firefox"),
  ...inEngine("webkit"),
  manyTabs("firefox"),
  servedBy("backend", "released", "released", ["backend/released.spec.ts"]),
  project("yew-storefront-release", ["client/start.spec.ts"]),
  project("yew-fixtures", ["live/*"]),
  project("dioxus-storefront", ["shop/*", "client/*"]),
  project("dioxus-fixtures", ["adapter/*", "live/*"]),
  project("dx-base-path", ["dioxus/base-path.spec.ts"]),
  rendered("dioxus-fullstack-shop", ["shop/*", "server/*", "dioxus/rules.spec.ts"]),
  rendered("dioxus-ssr-fixtures", ["rendered/*", "dioxus/rendered.spec.ts"]),
  split("cargo-leptos", "leptos-ssr", ["server/*"]),
  split("split", "leptos-ssr-fixtures", [
    "rendered/hydration.spec.ts",
    "leptos/rendered.spec.ts",
    "leptos/split.spec.ts",
  ]),
  split("islands", "leptos-ssr-fixtures", ["leptos/islands.spec.ts"]),
];

const SUITES: Record<string, Project<Options>[]> = {
  main: mainProjects,
  more: moreProjects,
  full: fullProjects,
};

export default defineConfig<Options>({
  testDir: "specs",
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  reporter: "list",
  use: { launchOptions: { executablePath: findChromium() } },
  projects: SUITES[process.env.SUITE ?? "main"],
});
