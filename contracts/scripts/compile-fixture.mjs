// Writes the bytecode, in hexadecimal, of a test's contract that imports nothing and is named after its file.
// Usage: node scripts/compile-fixture.mjs IN.sol OUT.hex
import fs from "node:fs";
import path from "node:path";
import { compileStandard, writeAtomically } from "./solc.mjs";

const [source, target] = process.argv.slice(2);
const name = path.basename(source, ".sol");
const output = compileStandard({
  language: "Solidity",
  sources: { [name]: { content: fs.readFileSync(source, "utf8") } },
  settings: { evmVersion: "cancun", outputSelection: { [name]: { [name]: ["evm.bytecode.object"] } } },
});
if (output.errors) throw new Error(output.errors.map((fault) => fault.formattedMessage).join("\n"));
writeAtomically(target, output.contracts[name][name].evm.bytecode.object);
