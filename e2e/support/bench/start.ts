import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { brotliCompressSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { findChromium } from "../chromium.js";

const LATENCY: number = 100;
// A tab's own start varies by more than the difference that is measured.
const ROUNDS: number = 45;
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

const WAYS = ["compiled", "inline", "http"] as const;
type Way = (typeof WAYS)[number];

/** The seconds to first content of each way to start, each with an empty cache, taking turns to go first. */
export async function startTimes(folder: string): Promise<Record<Way, number[]>> {
  const files: Record<string, [string, string | Buffer]> = {
    "/compiled": ["text/html", page("compiled_in", "")],
    "/inline": [
      "text/html",
      page("milieu_app", `<script type="application/json" id="milieu-config">${CONFIG}</script>`),
    ],
    "/http": [
      "text/html",
      page("milieu_app", `<link rel="preload" as="fetch" crossorigin href="config.json">`),
    ],
    "/config.json": ["application/json", CONFIG],
  };
  for (const app of ["compiled_in", "milieu_app"]) {
    files[`/${app}.js`] = ["text/javascript", readFileSync(`${folder}/${app}.js`)];
    files[`/${app}_bg.wasm`] = ["application/wasm", readFileSync(`${folder}/${app}_bg.wasm`)];
  }
  for (const file of Object.values(files)) file[1] = brotliCompressSync(file[1]);
  const server = createServer((request, response) => {
    const [type, content] = files[request.url ?? ""] ?? [];
    setTimeout(
      () =>
        response
          .writeHead(type ? 200 : 404, { "content-type": type ?? "", "content-encoding": "br" })
          .end(content),
      LATENCY,
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath: findChromium() });
  const times: Record<Way, number[]> = { compiled: [], inline: [], http: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const first = round % WAYS.length;
    for (const way of [...WAYS.slice(first), ...WAYS.slice(0, first)]) {
      const tab = await browser.newPage();
      // A new tab keeps both cores busy for a moment.
      await tab.waitForTimeout(300);
      await tab.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${way}`, {
        waitUntil: "commit",
      });
      await tab.waitForTimeout(400);
      times[way].push((await tab.evaluate<number>("window.shown")) / 1000);
      await tab.close();
    }
  }
  await browser.close();
  server.close();
  return times;
}
