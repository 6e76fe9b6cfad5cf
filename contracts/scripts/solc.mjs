// Runs solc-js on standard JSON, behind a cache: it is slow, and the host contracts never change.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

const require = createRequire(import.meta.url);

export const version = require("solc/package.json").version;
export const cacheRoot = process.env.BIOETH_CACHE || path.join(os.homedir(), ".cache", "bioeth");

/** Writes through a temporary file, so that a reader never sees half of it. */
export function writeAtomically(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}.tmp`;
  fs.writeFileSync(temporary, text);
  fs.renameSync(temporary, file);
}

/** Compiles `input`, which must hold the text of every source, and returns solc's output. */
export function compileStandard(input) {
  const text = JSON.stringify(input);
  const key = createHash("sha256").update(version).update(text).digest("hex");
  const file = path.join(cacheRoot, "solc", `${key}.json`);
  if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, "utf8"));

  const outputText = require("solc").compile(text);
  const output = JSON.parse(outputText);
  if (!output.errors?.some((error) => error.severity === "error")) writeAtomically(file, outputText);
  return output;
}
