import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handler } from "./site";
import { expect } from "./test";

export function event(values: unknown, fields: string = ""): string {
  return `${fields}data: ${JSON.stringify(values)}\n\n`;
}

/** An endpoint of server-sent events. */
export class Stream {
  /** Every request so far. */
  readonly requests: IncomingMessage[] = [];
  private open: ServerResponse[] = [];

  /** `greeting` is what each new connection gets. */
  constructor(public greeting: string = "") {}

  readonly handler: Handler = (response, request) => {
    this.requests.push(request);
    this.open.push(response);
    response.on("close", () => (this.open = this.open.filter((other) => other !== response)));
    response.writeHead(200, { "content-type": "text/event-stream; charset=utf-8" }).flushHeaders();
    response.write(this.greeting);
  };

  async hasListeners(count: number = 1): Promise<void> {
    await expect.poll(() => this.open.length, { intervals: [20] }).toBe(count);
  }

  send(content: string | Buffer): void {
    for (const response of this.open) response.write(content);
  }

  end(): void {
    for (const response of this.open.splice(0)) response.end();
  }
}
