import { expect, merge, test } from "../../support/test";

test("100,000 updates and 10,000 mounts of a scope leave memory, timers and listeners flat", async ({
  page,
  openFixture,
}) => {
  test.slow();
  await page.addInitScript(() => {
    const timers = new Set<number>();
    const [set, clear] = [window.setTimeout.bind(window), window.clearTimeout.bind(window)];
    Object.assign(window, {
      churn: "yes",
      timers,
      setTimeout: (callback: () => void, delay: number) => {
        const id = set(() => (timers.delete(id), callback()), delay);
        return timers.add(id) && id;
      },
      clearTimeout: (id: number) => (timers.delete(id), clear(id)),
    });
  });
  await openFixture("scopes");
  await merge(page, {});
  // Requests that never answer, without the cost of 20,000 real ones.
  await page.evaluate(() => {
    window.fetch = (request) =>
      new Promise(
        (_, reject) =>
          ((request as Request).signal.onabort = () => reject(new DOMException("", "AbortError"))),
      );
  });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  const churn = async (
    mounts: number,
  ): Promise<Record<"wasm" | "heap" | "listeners" | "nodes" | "timers", number>> => {
    await page.evaluate(async (count) => {
      const nextTask = (): Promise<unknown> =>
        new Promise(
          (resolve) => (window.addEventListener("message", resolve, { once: true }), window.postMessage("")),
        );
      for (let click = 0; click < 2 * count; click++) {
        document.querySelector("button")?.click();
        do await nextTask();
        while (Boolean(document.querySelector("#sibling")) === Boolean(click % 2));
        for (let update = 0; update < 5; update++) window.merge(`{"owner": "${click} ${update}"}`);
      }
    }, mounts);
    await expect(page.locator("#parent")).toHaveText(`${2 * mounts - 1} 4`);
    for (let round = 0; round < 3; round++) await devtools.send("HeapProfiler.collectGarbage");
    const { metrics } = await devtools.send("Performance.getMetrics");
    const metric = (name: string): number => metrics.find((each) => each.name === name)?.value ?? NaN;
    return {
      wasm: await page.evaluate(() => window.memory("").buffer.byteLength),
      timers: await page.evaluate<number>("timers.size"),
      heap: metric("JSHeapUsedSize"),
      listeners: metric("JSEventListeners"),
      nodes: metric("Nodes"),
    };
  };
  const [before, after] = [await churn(500), await churn(10_000)];
  expect(after).toMatchObject({ timers: 0, listeners: before.listeners, nodes: before.nodes });
  expect(after.wasm - before.wasm).toBeLessThanOrEqual(65_536);
  expect(after.heap - before.heap).toBeLessThan(300_000);
});
