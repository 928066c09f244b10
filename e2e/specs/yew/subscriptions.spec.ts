import { expect, merge, test } from "../../support/test";

test("a change between a render and its subscription reaches hooks and struct components", async ({
  page,
  openFixture,
}) => {
  const shown = page.locator("#live, #static, #struct");
  await openFixture("races");
  await expect(shown).toHaveText(["1", "1", "1"]);
  await merge(page, { a: 2 });
  await expect(shown).toHaveText(["2", "1", "2"]);
});
