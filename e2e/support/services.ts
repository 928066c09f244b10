import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, startServer, type Server } from "./process";
import { expect } from "./test";

const TOOLS: string = process.env.MILIEU_TOOLS ?? join(homedir(), ".cache/milieu");
const ADMIN_TOKEN: string = "*:*.admin";
export const FRONTEND_TOKEN: string = "default:development.SECRET";

export interface Service extends Server {
  /** Calls its admin API, and gives the answer's text. */
  admin(method: string, path: string, body?: object): Promise<string>;
}

function withAdmin(server: Server, base: string): Service {
  const admin = async (method: string, path: string, body?: object): Promise<string> => {
    const headers = { authorization: ADMIN_TOKEN, "content-type": "application/json" };
    const response = await fetch(server.url + base + path, { method, headers, body: JSON.stringify(body) });
    const answer = await response.text();
    expect(response.ok, answer).toBe(true);
    return answer;
  };
  expect(server.exitCode, server.output()).toBeNull();
  return { ...server, admin };
}

function postgresTool(name: string): string {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian) ? readdirSync(debian) : [];
  return versions.map((version) => join(debian, version, "bin", name)).find(existsSync) ?? name;
}

async function startPostgres(): Promise<Pick<Server, "url" | "stop">> {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "milieu-postgres-")), await freePort()];
  chmodSync(folder, 0o777);
  // PostgreSQL refuses to run as root.
  const options = { cwd: folder, ...(process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {}) };
  execFileSync(
    postgresTool("initdb"),
    ["-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
    options,
  );
  const child = spawn(
    postgresTool("postgres"),
    ["-D", "data", "-h", "127.0.0.1", "-p", String(port), "-k", "", "-F"],
    options,
  );
  let output = "";
  child.stderr.on("data", (chunk) => (output += String(chunk)));
  await expect.poll(() => output).toContain("ready to accept connections");
  const stop = async (): Promise<void> => {
    child.kill("SIGINT");
    await once(child, "close");
    rmSync(folder, { recursive: true });
  };
  return { url: `postgres://test@127.0.0.1:${port}/postgres`, stop };
}

/** A real Unleash on a PostgreSQL cluster that is thrown away afterwards. */
export async function startUnleash(): Promise<Service> {
  const database = await startPostgres();
  const server = await startServer(process.execPath, (port) => ({
    args: ["--input-type=module", "--eval", `await (await import("unleash-server")).start({})`],
    cwd: join(TOOLS, "unleash"),
    env: {
      HTTP_HOST: "127.0.0.1",
      HTTP_PORT: String(port),
      DATABASE_URL: database.url,
      DATABASE_SSL: "false",
      CHECK_VERSION: "false",
      SEND_TELEMETRY: "false",
      INIT_ADMIN_API_TOKENS: ADMIN_TOKEN,
      INIT_FRONTEND_API_TOKENS: FRONTEND_TOKEN,
    },
  }));
  return withAdmin({ ...server, stop: () => server.stop().then(database.stop) }, "/api/admin");
}

/** A real OFREP server, `fast-feature`. It has no CORS, so a browser needs a proxy. */
export async function startOfrep(): Promise<Service> {
  const server = await startServer(join(TOOLS, "ofrep/bin/fast-feature"), (port) => ({
    args: ["serve", "--host", "127.0.0.1", "--port", String(port)],
    env: { FAST_FEATURE_ADMIN: "true" },
  }));
  return withAdmin(server, "/admin/api");
}
