import { join } from "node:path";
import { size } from "../../support/bench/size";
import { expect, ROOT, test } from "../../support/test";

/** A little above today's size, since compilers differ. Raise it only for something worth the bytes. */
const BUDGET: number = 73_500;

test("the minimal app's wasm is within its budget", () => {
  expect(size(join(ROOT, "target/bench"), "milieu_app")).toBeLessThanOrEqual(BUDGET);
});
