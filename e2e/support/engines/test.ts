import { test as base, expect } from "../test";
import { startChromium } from "./chromium";
import { startFirefox } from "./firefox";
import type { Tab } from "./tab";
import { startWebKit } from "./webkit";

export type Engine = "chromium" | "firefox" | "webkit";

const STARTERS: Record<Engine, () => Promise<Tab>> = {
  chromium: startChromium,
  firefox: startFirefox,
  webkit: startWebKit,
};

/** What a test does with a page. Each step waits until it can succeed. */
export class Visit {
  constructor(private readonly tab: Tab) {}

  /** Opens a page, and waits until it has taken the place of the page before. */
  async open(url: string): Promise<void> {
    await this.tab.evaluate(`String(window.isLeft = true)`);
    await this.tab.open(url);
    await this.until(`String(window.isLeft)`, "undefined");
  }

  /** Waits until the texts of the elements that `selector` finds, joined by `|`, are as expected. */
  async sees(selector: string, expected: string | RegExp): Promise<void> {
    const elements = `[...document.querySelectorAll(${JSON.stringify(selector)})]`;
    await this.until(`${elements}.map((it) => it.textContent.trim()).join("|")`, expected);
  }

  async isAt(path: string): Promise<void> {
    await this.until("location.pathname", path);
  }

  /** Clicks the button or link whose text is `name`. */
  async click(name: string): Promise<void> {
    const isNamed = `(it) => it.textContent.trim() === ${JSON.stringify(name)}`;
    const element = `[...document.querySelectorAll("a, button")].find(${isNamed})`;
    await this.until(`String(Boolean(${element}))`, "true");
    await this.tab.evaluate(`String(${element}.click())`);
  }

  /** Waits until an app with the inspector has been mounted or hydrated. */
  async started(): Promise<void> {
    await this.until("String(document.adoptedStyleSheets.length)", "1");
  }

  /** Waits until a JavaScript expression gives this text. */
  async until(expression: string, expected: string | RegExp): Promise<void> {
    // While a page is being replaced, an evaluation can fail.
    await expect(async () => {
      const actual = await this.tab.evaluate(expression);
      if (expected instanceof RegExp) expect(actual).toMatch(expected);
      else expect(actual).toBe(expected);
    }).toPass({ intervals: [50], timeout: 20_000 });
  }
}

export const test = base.extend<{ visit: Visit }, { engine: Engine; tab: Tab }>({
  engine: ["firefox", { option: true, scope: "worker" }],

  // The tests share a browser. Each has a port, and so an origin and storage, of its own.
  tab: [
    async ({ engine }, use) => {
      const tab = await STARTERS[engine]();
      await use(tab);
      await tab.close();
    },
    { scope: "worker" },
  ],

  visit: ({ tab }, use) => use(new Visit(tab)),
});
