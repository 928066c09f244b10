import type { IncomingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";
import type { Handler } from "./site";

export const EVALUATE: string = "/ofrep/v1/evaluate/flags";

export interface Evaluation {
  url: string;
  headers: IncomingHttpHeaders;
  targetingKey: string;
  status: number;
}

/** The bulk endpoint of OFREP 0.3. Its flag `who` is the targeting key. */
export class OfrepMock {
  readonly evaluations: Evaluation[] = [];
  flags: object[] = [];
  eventStreams: object[] | undefined;
  /** The answer for a targeting key waits for its promise. */
  readonly delays = new Map<string, Promise<void>>();

  readonly handler: Handler = async (response, request) => {
    const { targetingKey } = (JSON.parse(await text(request)) as { context: { targetingKey: string } })
      .context;
    const flags = [{ key: "who", value: targetingKey, reason: "TARGETING_MATCH" }, ...this.flags];
    const content = JSON.stringify({ flags, eventStreams: this.eventStreams });
    const etag = `"${Buffer.from(content).toString("base64")}"`;
    const status = request.headers["if-none-match"] === etag ? 304 : 200;
    this.evaluations.push({ url: request.url ?? "", headers: request.headers, targetingKey, status });
    await this.delays.get(targetingKey);
    response.writeHead(status, { etag, "content-type": "application/json" }).end(content);
  };

  /** Holds back the answers for this key until the result is called. */
  delay(targetingKey: string): () => void {
    let release = (): void => {};
    this.delays.set(targetingKey, new Promise((resolve) => (release = resolve)));
    return release;
  }
}
