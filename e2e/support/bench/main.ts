// The last step of `scripts/bench`: measures in the browser, and prints all rows.

import { readdirSync, readFileSync } from "node:fs";
import { download, size } from "./size.js";
import { FAST_LINK, SLOW_LINK, startTimes } from "./start.js";

interface Row {
  name: string;
  unit: "s" | "B";
  ours: number[];
  theirs: number[];
}

/** The ratio that each row must keep, and the one that it aims for. `null` for a row with no target. */
const TARGETS: Record<string, [number, number] | null> = {
  size_load: [1.15, 1],
  size_by_hand: [1.25, 1],
  size_typed: [1.35, 1],
  size_real_load: [1, 0.69],
  size_real_provider: [1, 0.78],
  start_load: [0.9, 0.8],
  size: [1, 0.8],
  start_slow: [0.92, 0.8],
  start_inline: [1.05, 1.01],
  start_http: [1.1, 1.03],
  ssr: [1.15, 1.03],
  read_key: null,
  update: null,
  load: [1, 0.5],
  inject: [1, 0.5],
  page: [1, 0.5],
  stream_change: [1, 0.5],
  stream_memory: [1, 0.75],
  personal_change: [1, 0.5],
  personal_memory: [1, 0.75],
  rules_page: [1.5, 1.2],
  rules_change: [1, 0.5],
  rules_memory: [1, 0.75],
};

const FOLDER: string = "target/bench";

function quantile(values: number[], share: number): number {
  return [...values].sort((a, b) => a - b)[Math.round((values.length - 1) * share)] ?? NaN;
}

/** A quantile of the ratios of the rounds. */
function ratio(row: Row, share: number = 0.5): number {
  return Number(
    quantile(
      row.ours.map((ours, round) => ours / (row.theirs[round] ?? NaN)),
      share,
    ).toFixed(3),
  );
}

function amount(values: number[], unit: Row["unit"]): string {
  const value = quantile(values, 0.5);
  const scales: [number, string][] = [
    [1e6, "M"],
    [1e3, "k"],
    [1, ""],
    [1e-3, "m"],
    [1e-6, "µ"],
  ];
  const [scale, prefix] = scales.find(([scale]) => value >= scale) ?? [1e-9, "n"];
  return `${(value / scale).toPrecision(3)} ${prefix}${unit}`;
}

function line(row: Row): [string, object] {
  const [must, aim] = TARGETS[row.name] ?? [];
  const measured = {
    ratio: ratio(row),
    quartiles: `${ratio(row, 0.25)} to ${ratio(row, 0.75)}`,
    measured: `${amount(row.ours, row.unit)} ÷ ${amount(row.theirs, row.unit)}`,
  };
  return [row.name, must ? { ...measured, must, aim, holds: ratio(row) <= must } : measured];
}

const times = await startTimes(FOLDER, FAST_LINK, ["compiled", "inline", "http"]);
const slow = await startTimes(FOLDER, SLOW_LINK, ["compiled", "inline", "typed", "load", "byHand"]);
const byHand = [download(FOLDER, "by_hand")];
const native = readFileSync(`${FOLDER}/native.jsonl`, "utf8").trim().split("\n");
const addedToRealApp = (app: string): number[] => [
  download(FOLDER, app) - download(FOLDER, "real_compiled_in"),
];
const rows: Row[] = [
  { name: "size_load", unit: "B", ours: [download(FOLDER, "load_app")], theirs: byHand },
  { name: "size_real_load", unit: "B", ours: addedToRealApp("real_load"), theirs: [26_000] },
  { name: "size_real_provider", unit: "B", ours: addedToRealApp("real_provider"), theirs: [64_000] },
  { name: "start_load", unit: "s", ours: slow.load, theirs: slow.byHand },
  { name: "size_by_hand", unit: "B", ours: [download(FOLDER, "milieu_app")], theirs: byHand },
  { name: "size_typed", unit: "B", ours: [download(FOLDER, "typed_app")], theirs: byHand },
  { name: "start_slow", unit: "s", ours: slow.inline, theirs: slow.byHand },
  { name: "start_inline", unit: "s", ours: times.inline, theirs: times.compiled },
  { name: "start_http", unit: "s", ours: times.http, theirs: times.compiled },
  { name: "size", unit: "B", ours: [size(FOLDER, "milieu_app")], theirs: [size(FOLDER, "figment_app")] },
  ...native.map((text) => JSON.parse(text) as Row),
];

if (process.argv.includes("--json")) {
  console.log(JSON.stringify(Object.fromEntries(rows.map((row) => [row.name, ratio(row)]))));
} else {
  console.table(Object.fromEntries(rows.filter((row) => row.name in TARGETS).map(line)));
  console.log("Brotli bytes of wasm and JavaScript that are added to the real app");
  const ways = ["real_by_hand", "real_load", "real_provider"];
  console.table(Object.fromEntries(ways.map((app) => [app, amount(addedToRealApp(app), "B")])));
  console.log("First content on the slow link");
  console.table(Object.fromEntries(Object.entries(slow).map(([way, all]) => [way, amount(all, "s")])));
  console.log("8 MiB ÷ 1 MiB");
  console.table(Object.fromEntries(rows.filter((row) => !(row.name in TARGETS)).map(line)));
  const further = readdirSync("benches/apps/src/bin").filter((name) => name.startsWith("with_"));
  const pairs: [string, string][] = [
    ["milieu_app", "compiled_in"],
    ["yew_app", "yew_compiled_in"],
    ...further.map((name): [string, string] => [name.replace(".rs", ""), "milieu_app"]),
  ];
  console.log("Brotli bytes of wasm");
  console.table(
    Object.fromEntries(
      pairs.map(([app, base]) => [app, { adds: size(FOLDER, app) - size(FOLDER, base), to: base }]),
    ),
  );
}
