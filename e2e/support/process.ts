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
  /** Sends SIGTERM, and waits for the end. */
  stop(): Promise<void>;
}

/** A server that is one process. */
export interface Program extends Server {
  /** Sends a signal, and waits for the end. Gives the exit code, if there is one. */
  signal(name: NodeJS.Signals): Promise<number | null>;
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
): Promise<Program> {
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
  const signal = async (name: NodeJS.Signals): Promise<number | null> => {
    child.kill(name);
    await ended;
    return child.exitCode;
  };
  const stop = async (): Promise<void> => void (await signal("SIGTERM"));
  return { url, output: () => output, exitCode: child.exitCode, stop, signal };
}
