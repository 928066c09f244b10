import { readFileSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";

/** The Brotli bytes of an app's wasm, at the highest quality. */
export function size(folder: string, app: string): number {
  return brotliCompressSync(readFileSync(`${folder}/${app}_bg.wasm`)).length;
}

/** The Brotli bytes of all that a browser downloads for an app: its wasm and its JavaScript. */
export function download(folder: string, app: string): number {
  return size(folder, app) + brotliCompressSync(readFileSync(`${folder}/${app}.js`)).length;
}
