import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { brotliCompressSync } from "node:zlib";
import { chromium, type Browser } from "@playwright/test";
import { findChromium } from "../chromium.js";

const CONFIG: string = JSON.stringify({ shopName: "Fern", pageSize: 6, flags: { labs: true } });

/** A page as Trunk writes it. It notes when the heading is there. */
function page(app: string, head: string): string {
  return `<!DOCTYPE html><link rel="icon" href="data:,">${head}
    <link rel="modulepreload" href="${app}.js"><link rel="preload" as="fetch" crossorigin href="${app}_bg.wasm">
    <script>
      window.shown = new Promise((resolve) => new MutationObserver(() => {
        if (document.querySelector("h1")?.textContent === "Fern") resolve(performance.now());
      }).observe(document, { childList: true, subtree: true }));
    </script>
    <script type="module">import init from "./${app}.js"; await init();</script><body>`;
}

const BLOCK: string = `<script type="application/json" id="milieu-config">${CONFIG}</script>`;
const PAGES = {
  compiled: page("compiled_in", ""),
  inline: page("milieu_app", BLOCK),
  http: page("milieu_app", `<link rel="preload" as="fetch" crossorigin href="config.json">`),
  typed: page("typed_app", BLOCK),
  load: page("load_app", BLOCK),
  byHand: page("by_hand", ""),
};
type Way = keyof typeof PAGES;

interface Link {
  /** How long the server waits before each answer. */
  delayMillis: number;
  /** For Chromium's own throttling. */
  throttle?: { latency: number; downloadThroughput: number; uploadThroughput: number };
  rounds: number;
  /** By when the page is shown. Asking for the time earlier would disturb it. */
  quietMillis: number;
}

// A tab's own start varies by more than the difference that is measured here.
export const FAST_LINK: Link = { delayMillis: 100, rounds: 45, quietMillis: 400 };

export const SLOW_LINK: Link = {
  delayMillis: 0,
  throttle: { latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 },
  rounds: 15,
  quietMillis: 1000,
};

/** The seconds to first content of each way to start, each with an empty cache, taking turns to go first. */
export async function startTimes<W extends Way>(
  folder: string,
  link: Link,
  ways: W[],
): Promise<Record<W, number[]>> {
  const server = await serve(folder, link);
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const browser = await chromium.launch({ executablePath: findChromium() });
  const times = Object.fromEntries(ways.map((way): [W, number[]] => [way, []])) as Record<W, number[]>;
  for (let round = 0; round < link.rounds; round++) {
    const first = round % ways.length;
    for (const way of [...ways.slice(first), ...ways.slice(0, first)]) {
      times[way].push(await startTime(browser, `${origin}/${way}`, link));
    }
  }
  await browser.close();
  server.close();
  return times;
}

async function startTime(browser: Browser, url: string, link: Link): Promise<number> {
  const tab = await browser.newPage();
  if (link.throttle) {
    const session = await tab.context().newCDPSession(tab);
    await session.send("Network.enable");
    await session.send("Network.emulateNetworkConditions", { offline: false, ...link.throttle });
  }
  // A new tab keeps both cores busy for a moment.
  await tab.waitForTimeout(300);
  await tab.goto(url, { waitUntil: "commit" });
  await tab.waitForTimeout(link.quietMillis);
  const millis = await tab.evaluate<number>("window.shown");
  await tab.close();
  return millis / 1000;
}

async function serve(folder: string, link: Link): Promise<Server> {
  const files: Record<string, [string, string | Buffer]> = { "/config.json": ["application/json", CONFIG] };
  for (const [way, html] of Object.entries(PAGES)) files[`/${way}`] = ["text/html", html];
  for (const app of ["by_hand", "compiled_in", "load_app", "milieu_app", "typed_app"]) {
    files[`/${app}.js`] = ["text/javascript", readFileSync(`${folder}/${app}.js`)];
    files[`/${app}_bg.wasm`] = ["application/wasm", readFileSync(`${folder}/${app}_bg.wasm`)];
  }
  for (const file of Object.values(files)) file[1] = brotliCompressSync(file[1]);
  const server = createServer((request, response) => {
    const [type, content] = files[request.url ?? ""] ?? [];
    const headers = { "content-type": type ?? "", "content-encoding": "br" };
    setTimeout(() => response.writeHead(type ? 200 : 404, headers).end(content), link.delayMillis);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
