import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startServer } from "../process";
import type { Tab } from "./tab";

/** Starts WebKitGTK's MiniBrowser on a virtual screen, and drives it by WebDriver. */
export async function startWebKit(): Promise<Tab> {
  const home = mkdtempSync(join(tmpdir(), "milieu-webkit-"));
  // Xvfb picks a free display, and prints its number.
  const screen = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp"]);
  const [display] = (await once(screen.stdout, "data")) as [Buffer];
  const driver = await startServer("WebKitWebDriver", (port) => ({
    args: ["--host=127.0.0.1", `--port=${port}`],
    env: {
      ...process.env,
      DISPLAY: `:${display.toString().trim()}`,
      HOME: home,
      NO_AT_BRIDGE: "1",
      WEBKIT_DISABLE_COMPOSITING_MODE: "1",
    },
  }));

  async function send<T>(method: string, path: string, body?: object): Promise<T> {
    const response = await fetch(driver.url + path, { method, body: JSON.stringify(body) });
    const { value } = (await response.json()) as { value: T };
    if (!response.ok) throw new Error(`${path}: ${JSON.stringify(value)}`);
    return value;
  }

  const capabilities = { alwaysMatch: { pageLoadStrategy: "none" } };
  const { sessionId } = await send<{ sessionId: string }>("POST", "/session", { capabilities });
  const session = `/session/${sessionId}`;
  return {
    open: (url) => send("POST", `${session}/url`, { url }),
    evaluate: (expression) =>
      send("POST", `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    another: () => Promise.reject(new Error("This driver has one tab.")),
    async close() {
      await send("DELETE", session);
      await driver.stop();
      screen.kill();
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
