/** One tab of a browser that Playwright cannot drive as Debian ships it. */
export interface Tab {
  /** Starts to open a page, and does not wait for it to load. */
  open(url: string): Promise<void>;
  /** The value of a JavaScript expression, which must be a text. */
  evaluate(expression: string): Promise<string>;
  /** Ends the browser. */
  close(): Promise<void>;
}
