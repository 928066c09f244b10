import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, request as forward, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

export type Handler = (response: ServerResponse, request: IncomingMessage) => unknown;

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export function body(content: string | Buffer, status: number = 200): Handler {
  return (response) =>
    response.writeHead(status, { "content-length": Buffer.byteLength(content) }).end(content);
}

export function json(values: unknown): Handler {
  return body(JSON.stringify(values));
}

/** An answer that waits until the test lets it go. */
export interface Held {
  /** Resolves once the request has arrived. */
  requested: Promise<void>;
  /** Resolves if the browser gives the request up. */
  aborted: Promise<void>;
  /** Answers the request, and all later ones. With no handler, it sends the build's own file. */
  release(handler?: Handler): void;
}

function deferred<T>(): [Promise<T>, (value: T) => void] {
  let resolve: (value: T) => void = () => {};
  return [new Promise<T>((settle) => (resolve = settle)), resolve];
}

/** Passes a request on to another server. */
export function proxy(url: string): Handler {
  return (response, request) => {
    const { method, headers } = request;
    const onward = forward(url + (request.url ?? ""), { method, headers }, (answer) =>
      answer
        .on("error", () => response.destroy())
        .pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    response.on("close", () => onward.destroy());
    request.pipe(onward.on("error", () => response.destroy()));
  };
}

/**
 * A static host with the usual single-page fallback, or a proxy in front of an app's own server.
 * A test can replace any of its answers.
 */
export class Site {
  /** The path and query of every request so far. */
  readonly requests: string[] = [];
  /** Markup for the end of the page's head. */
  head: string = "";
  /** The server that gets what no handler takes. */
  upstream: string | undefined;
  private port: number = 0;
  private readonly handlers = new Map<string, Handler>();
  readonly server = createServer((request, response) => {
    this.requests.push(request.url ?? "");
    const handler = this.handlers.get(new URL(request.url ?? "", this.url).pathname) ?? this.file;
    response.setHeader("cache-control", "no-cache");
    handler(response, request);
  });

  constructor(readonly folder: string) {}

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  /** After `stop`, it comes back on the same port. */
  async start(): Promise<void> {
    await once(this.server.listen(this.port, "127.0.0.1"), "listening");
    this.port = (this.server.address() as AddressInfo).port;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  on(path: string, handler: Handler): void {
    this.handlers.set(path, handler);
  }

  hold(path: string): Held {
    const [requested, arrive] = deferred<void>();
    const [aborted, abort] = deferred<void>();
    const [released, release] = deferred<Handler>();
    this.on(path, async (response, request) => {
      response.on("close", () => response.writableEnded || abort());
      arrive();
      (await released)(response, request);
    });
    return { requested, aborted, release: (handler = this.file) => release(handler) };
  }

  count(path: string): number {
    return this.requests.filter((request) => request.split("?")[0] === path).length;
  }

  inline(content: string): void {
    this.head += `<script type="application/json" id="milieu-config">${content}</script>`;
  }

  readonly page: Handler = async (response) => {
    const html = await readFile(join(this.folder, "index.html"), "utf8");
    response
      .writeHead(200, { "content-type": "text/html" })
      .end(html.replace("</head>", () => `${this.head}</head>`));
  };

  private readonly file: Handler = async (response, request) => {
    if (this.upstream) return proxy(this.upstream)(response, request);
    const path = new URL(request.url ?? "", this.url).pathname;
    const type = TYPES[extname(path)];
    if (!type) return this.page(response, request);
    const content = await readFile(join(this.folder, path)).catch(() => undefined);
    response.writeHead(content ? 200 : 404, { "content-type": type }).end(content);
  };
}
