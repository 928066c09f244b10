import { chromium, type BrowserContext } from "@playwright/test";
import { findChromium } from "../chromium";
import type { Tab } from "./tab";

/** Starts a Chromium whose back/forward cache is on. Playwright's own has that off. */
export async function startChromium(): Promise<Tab> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    ignoreDefaultArgs: ["--disable-back-forward-cache"],
  });
  return { ...(await newTab(await browser.newContext())), close: () => browser.close() };
}

/** Playwright loses track of a page that comes back from that cache, so this speaks the protocol. */
async function newTab(context: BrowserContext): Promise<Tab> {
  const page = await context.newPage();
  const session = await context.newCDPSession(page);
  return {
    open: async (url) => void (await session.send("Page.navigate", { url })),
    async evaluate(expression) {
      const { result, exceptionDetails } = await session.send("Runtime.evaluate", { expression });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return result.value as string;
    },
    another: () => newTab(context),
    close: () => page.close(),
  };
}
