import { inspectorOf } from "../../support/inspector";
import { expect, test } from "../../support/test";

test("an app with no adapter mounts the inspector, whose overrides outlast a reload", async ({
  page,
  openShop,
}) => {
  await openShop({ shopName: "Fern" });
  const inspector = inspectorOf(page);
  await inspector.open();
  await inspector.override("pageSize", "2");
  await page.reload();
  await expect(inspector.button).toHaveText("Environment: 1 override");
  await inspector.open();
  await expect(inspector.field("pageSize")).toHaveValue("2");
});
