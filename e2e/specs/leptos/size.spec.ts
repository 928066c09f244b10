import { join } from "node:path";
import { download, size } from "../../support/bench/size";
import { expect, ROOT, test } from "../../support/test";

const FOLDER: string = join(ROOT, "target/bench");

// Each budget is in Brotli bytes, and a little above today's size, since compilers differ.
// Raise one only for something worth the bytes.

test("the minimal app's wasm is within its budget", () => {
  expect(size(FOLDER, "milieu_app")).toBeLessThanOrEqual(73_500);
});

test("the README's app on the provider is within its budget", () => {
  expect(download(FOLDER, "typed_app")).toBeLessThanOrEqual(90_500);
});

test("the minimal app on `load` is within its budget", () => {
  expect(download(FOLDER, "load_app")).toBeLessThanOrEqual(47_000);
});
