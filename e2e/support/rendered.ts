import type { Server } from "./process";
import { json } from "./site";
import { test as base } from "./test";

interface Fixtures {
  /** Starts an adapter's server-rendered fixture, whose required browser source is `/look.json`. */
  start: (variables?: Record<string, string>) => Promise<Server>;
  /** All that the page's console has shown, less Chromium's own lines about failed requests. */
  messages: string[];
}

export const test = base.extend<Fixtures>({
  start: async ({ site, startApp }, use) => {
    site.on("/look.json", json({ wide: true }));
    await use((variables) => startApp({ APP_TITLE: "Fixture", APP_DB_PASSWORD: "SECRET", ...variables }));
  },

  messages: async ({ page }, use) => {
    const messages: string[] = [];
    page.on(
      "console",
      (message) => message.text().startsWith("Failed to load") || messages.push(message.text()),
    );
    await page.addInitScript(() => (window.notes = []));
    await use(messages);
  },
});
