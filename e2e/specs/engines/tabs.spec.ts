// Over HTTP/1.1 a browser has six connections to a host, for all its tabs and the pages that it keeps.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, Visit } from "../../support/engines/test";
import { proxy } from "../../support/site";
import { expect } from "../../support/test";

interface Backend {
  url: string;
  turnLabsOff(): Promise<void>;
  hasStreams(count: number): Promise<void>;
}

const test = base.extend<{ backend: Backend }>({
  backend: async ({ site, startApp }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "milieu-tabs-"));
    const file = join(folder, "config.toml");
    writeFileSync(file, `shopName = "Fern"\nflags.labs = true`);
    const server = await startApp({ CONFIG_FILE: file });
    let streams = 0;
    site.on("/config/stream", (response, request) => {
      streams += 1;
      response.on("close", () => (streams -= 1));
      proxy(server.url)(response, request);
    });
    await use({
      url: site.url,
      async turnLabsOff() {
        writeFileSync(file, `shopName = "Fern"\nflags.labs = false`);
        const json = async (): Promise<string> => (await fetch(`${server.url}/config.json`)).text();
        await expect.poll(json).toContain(`"labs":false`);
      },
      hasStreams: (count) => expect.poll(() => streams).toBe(count),
    });
    rmSync(folder, { recursive: true });
  },
});

const LINKS: string = "nav[aria-label=Main] a";

/** A headless browser shows every tab, so this says otherwise to the page. */
function setHidden(visit: Visit, hidden: boolean): Promise<void> {
  const define = `Object.defineProperty(document, "hidden", { value: ${hidden}, configurable: true })`;
  return visit.until(`String(${define}.dispatchEvent(new Event("visibilitychange")))`, "true");
}

test.describe.configure({ timeout: 180_000 });

test("twenty page loads in one tab leave one stream, and a kept page is current on return", async ({
  engine,
  tab,
  visit,
  backend,
}) => {
  for (let load = 0; load < 20; load += 1) {
    await visit.open(`${backend.url}/?load=${load}`);
    await visit.sees(LINKS, "Plants|Checkout|Labs");
    await backend.hasStreams(1);
  }
  await backend.turnLabsOff();
  await visit.sees(LINKS, "Plants|Checkout");
  await tab.evaluate("String(history.back())");
  await visit.until("location.search", "?load=18");
  // The mark from the time when this page was left shows that the browser has kept it. Firefox keeps no
  // page that has an open request, and loads it again.
  await visit.until("String(window.isLeft)", engine === "firefox" ? "undefined" : "true");
  await visit.sees(LINKS, "Plants|Checkout");
  await backend.hasStreams(1);
});

test("of twenty tabs only the visible one holds a stream, and each is current when shown", async ({
  tab,
  backend,
}) => {
  const tabs = [];
  for (let count = 1; count <= 20; count += 1) {
    const another = await tab.another();
    const visit = new Visit(another);
    tabs.push({ another, visit });
    await visit.open(backend.url);
    await visit.sees(LINKS, "Plants|Checkout|Labs");
    await setHidden(visit, count < 20);
  }
  await backend.hasStreams(1);
  await backend.turnLabsOff();
  for (const { another, visit } of tabs.reverse()) {
    await setHidden(visit, false);
    await visit.sees(LINKS, "Plants|Checkout");
    await backend.hasStreams(1);
    await another.close();
  }
});
