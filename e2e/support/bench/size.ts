import { readFileSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";

/** The Brotli bytes of an app's wasm, at the highest quality. */
export function size(folder: string, app: string): number {
  return brotliCompressSync(readFileSync(`${folder}/${app}_bg.wasm`)).length;
}
