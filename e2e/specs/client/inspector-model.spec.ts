// Drives the inspector by seeded steps, and compares the panel and the shop with a model after each.

import type { Page } from "@playwright/test";
import { inspectorOf } from "../../support/inspector";
import { json } from "../../support/site";
import { expect, started, test } from "../../support/test";

const SHIPPING: string = "checkout.shipping";

/** For each setting: the ways to write its path, and texts that fit it or do not. */
const SETTINGS: Record<string, { spellings: string[]; good: string[]; bad: string[] }> = {
  pageSize: { spellings: ["pageSize", "PAGE_SIZE", "page-size"], good: ["2", "4"], bad: ["lots", "0"] },
  shopName: { spellings: ["shopName", "shop_name"], good: ["Moss", "2024"], bad: [] },
  [SHIPPING]: { spellings: [SHIPPING], good: ["1", "2.5"], bad: ["7,5"] },
};

interface Model {
  /** What `config.json` had at the latest load. */
  file: { shopName: string; pageSize: number };
  stored: Map<string, string>;
  /** Whether the checkout's scope is mounted. Only that knows what shipping should be. */
  isAtCheckout: boolean;
}

function fits(model: Model, path: string, text: string): boolean {
  return !SETTINGS[path]?.bad.includes(text) || (path === SHIPPING && !model.isAtCheckout);
}

function picker(seed: number): <T>(choices: T[]) => T {
  let state = seed;
  return <T>(choices: T[]): T => {
    state = (state * 48271) % 2147483647;
    return choices[Math.floor(state / 256) % choices.length] as T;
  };
}

function labelFor(inForce: number, refused: number): string {
  const counts = [
    inForce > 0 && `${inForce} override${inForce > 1 ? "s" : ""}`,
    refused > 0 && `${refused} refused`,
  ];
  return ["Environment", counts.filter(Boolean).join(", ")].filter(Boolean).join(": ");
}

async function compare(page: Page, model: Model): Promise<void> {
  const inspector = inspectorOf(page);
  const inForce = new Map([...model.stored].filter(([path, text]) => fits(model, path, text)));
  const name = inForce.get("shopName") ?? model.file.shopName;
  const pageSize = inForce.get("pageSize") ?? String(model.file.pageSize);

  await expect(page.locator("h1")).toHaveText(name);
  if (model.isAtCheckout) {
    const shipping = Number(inForce.get(SHIPPING) ?? 4.9).toFixed(2);
    await expect(page.getByText(`Shipping costs €${shipping}.`)).toBeAttached();
  } else {
    await expect(page.getByRole("listitem")).toHaveCount(Number(pageSize));
  }

  const refused = model.stored.size - inForce.size;
  await expect(inspector.button).toHaveText(labelFor(inForce.size, refused));
  await expect(inspector.field("shopName")).toHaveValue(name);
  await expect(inspector.field("pageSize")).toHaveValue(pageSize);
  await expect(inspector.panel.getByRole("button", { name: /^Undo/ })).toHaveCount(model.stored.size);
  await expect(inspector.rows.filter({ hasText: "is refused" })).toHaveCount(refused);
  await expect(inspector.rows.and(page.locator(".milieu-active"))).toHaveCount(inForce.size);
}

for (const seed of [1, 2, 3]) {
  test(`the panel shows what is in force, with seed ${seed}`, async ({ page, site, openShop }) => {
    const pick = picker(seed);
    const inspector = inspectorOf(page);
    const model: Model = { file: { shopName: "Fern", pageSize: 3 }, stored: new Map(), isAtCheckout: false };

    const override = async (path: string, isBad: boolean): Promise<void> => {
      const { spellings = [], good = [], bad = [] } = SETTINGS[path] ?? {};
      const text = pick(isBad ? bad : good);
      await inspector.override(pick(spellings), text);
      if (fits(model, path, text)) model.stored.set(path, text);
    };
    const steps: Record<string, () => Promise<void>> = {
      override: () => override(pick(Object.keys(SETTINGS)), false),
      "bad override": () => override(pick(["pageSize", SHIPPING, SHIPPING]), true),
      undo: async () => {
        if (model.stored.size === 0) return;
        const path = pick([...model.stored.keys()]);
        await inspector.undo(path).click();
        model.stored.delete(path);
      },
      clear: async () => {
        await inspector.clear();
        model.stored.clear();
      },
      navigate: async () => {
        model.isAtCheckout = !model.isAtCheckout;
        await page.getByRole("link", { name: model.isAtCheckout ? "Checkout" : "Plants" }).press("Enter");
      },
      reload: async () => {
        model.file = { shopName: pick(["Fern", "Ivy"]), pageSize: pick([3, 5]) };
        site.on("/config.json", json(model.file));
        await page.reload();
        await started(page);
        await inspector.open();
      },
    };

    await openShop(model.file);
    await inspector.open();
    const names = [...Object.keys(steps), "override", "override", "bad override", "navigate"];
    for (let count = 0; count < 30; count++) {
      const name = pick(names);
      await test.step(`${count}: ${name}`, async () => {
        await steps[name]?.();
        await compare(page, model);
      });
    }
  });
}
