import { FRONTEND_TOKEN } from "../../support/services";
import { expect, freezeTime } from "../../support/test";
import { createFlag, switchFlag, test } from "../../support/unleash";

test("the open shop follows a flag that is switched in a real Unleash", async ({
  page,
  openShop,
  unleash,
}) => {
  await createFlag(unleash, "newLogo");
  await freezeTime(page);
  await openShop({
    shopName: "Fern",
    flags: { newLogo: true },
    unleashUrl: unleash.url,
    unleashToken: FRONTEND_TOKEN,
  });
  for (const [state, logo] of [
    ["off", "Old logo"],
    ["on", "New logo"],
    ["off", "Old logo"],
  ] as const) {
    await switchFlag(unleash, "newLogo", state);
    await expect(async () => {
      await page.clock.runFor(30_000);
      await expect(page.getByRole("img", { name: "logo" })).toHaveAccessibleName(logo, { timeout: 500 });
    }).toPass();
  }
});
