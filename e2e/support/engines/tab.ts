/** One tab of a browser that Playwright cannot drive as the tests need it. */
export interface Tab {
  /** Starts to open a page, and does not wait for it to load. */
  open(url: string): Promise<void>;
  /** The value of a JavaScript expression, which must be a text. */
  evaluate(expression: string): Promise<string>;
  /** Opens another tab of the same browser. */
  another(): Promise<Tab>;
  /** Closes the tab. For the first one, it ends the browser. */
  close(): Promise<void>;
}
