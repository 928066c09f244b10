import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";

/** A server that a test has started on loopback. */
export interface Server {
  url: string;
  /** All that it has printed so far. */
  output(): string;
  /** Its exit code, if it ended before it ever answered. */
  exitCode: number | null;
  stop(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

/** Starts a program, and waits until it answers or ends. */
export async function startServer(
  program: string,
  options: (port: number) => SpawnOptions & { args?: string[] },
): Promise<Server> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const { args = [], ...rest } = options(port);
  const child = spawn(program, args, rest);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => (output += String(chunk)));
  let hasEnded = false;
  const ended = once(child, "close").then(() => (hasEnded = true));
  const answers = (): Promise<boolean> => fetch(`${url}/favicon.ico`).then(Boolean, () => false);
  while (!hasEnded && !(await answers())) await setTimeout(20);
  const stop = async (): Promise<void> => {
    child.kill();
    await ended;
  };
  return { url, output: () => output, exitCode: child.exitCode, stop };
}
