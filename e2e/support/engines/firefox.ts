import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WebSocket } from "ws";
import { startServer } from "../process";
import type { Tab } from "./tab";

/** Remote control turns most of Firefox's own requests off. These are the rest. */
const PREFERENCES: Record<string, boolean | string> = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "toolkit.telemetry.enabled": false,
};

interface Answer {
  id?: number;
  result?: unknown;
  message?: string;
}

type Evaluation =
  { type: "success"; result: { value: string } } | { type: "exception"; exceptionDetails: { text: string } };

/** Starts a headless Firefox, and drives it by WebDriver BiDi. */
export async function startFirefox(): Promise<Tab> {
  const profile = mkdtempSync(join(tmpdir(), "milieu-firefox-"));
  const lines = Object.entries(PREFERENCES).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const firefox = await startServer(process.env.FIREFOX ?? "firefox", (port) => ({
    args: ["--headless", "--no-remote", "--profile", profile, `--remote-debugging-port=${port}`],
    env: { ...process.env, HOME: profile },
  }));
  const socket = new WebSocket(`${firefox.url.replace("http", "ws")}/session`);
  await once(socket, "open");

  const waiting = new Map<number, (answer: Answer) => void>();
  socket.on("message", (data: Buffer) => {
    const answer = JSON.parse(data.toString()) as Answer;
    waiting.get(answer.id ?? -1)?.(answer);
  });
  async function send<T>(method: string, params: object): Promise<T> {
    const id = waiting.size;
    const answered = new Promise<Answer>((resolve) => waiting.set(id, resolve));
    socket.send(JSON.stringify({ id, method, params }));
    const answer = await answered;
    if (answer.result === undefined) throw new Error(`${method}: ${answer.message}`);
    return answer.result as T;
  }

  await send("session.new", { capabilities: {} });
  async function newTab(): Promise<Tab> {
    const { context } = await send<{ context: string }>("browsingContext.create", { type: "tab" });
    return {
      open: (url) => send("browsingContext.navigate", { context, url, wait: "none" }),
      async evaluate(expression) {
        const params = { expression, target: { context }, awaitPromise: false };
        const evaluation = await send<Evaluation>("script.evaluate", params);
        if (evaluation.type === "exception") throw new Error(evaluation.exceptionDetails.text);
        return evaluation.result.value;
      },
      another: newTab,
      close: () => send("browsingContext.close", { context }),
    };
  }
  return {
    ...(await newTab()),
    async close() {
      socket.terminate();
      await firefox.stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
