import { test } from "../../support/rendered";
import { expect, merge, started } from "../../support/test";

test("the chunk behind a flag is not downloaded while the flag is off, and works once it is on", async ({
  page,
  site,
  start,
}) => {
  const chunks = (): string[] => site.requests.filter((request) => request.includes("split_page"));
  await start();
  await page.goto(`${site.url}/scopes`);
  await started(page);
  await page.getByRole("link", { name: "To the split page" }).click();
  await expect(page).toHaveURL(`${site.url}/`);
  await page.goto(`${site.url}/split`);
  await started(page);
  expect(chunks()).toEqual([]);

  await merge(page, { flags: { labs: true } });
  await page.getByRole("link", { name: "To the split page" }).click();
  await expect(page.locator("h2")).toHaveText("Only in its chunk");
  expect(chunks()).toHaveLength(1);
});

test("a lazy route hydrates from the server's values", async ({ page, site, start, messages }) => {
  await start();
  await page.goto(`${site.url}/lazy`);
  await expect(page.locator(".layout")).toHaveText("wide");
  expect(messages).toEqual([]);
});
