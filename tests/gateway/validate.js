// validate.js SCHEMAS REPLIES: holds recorded replies against a copy of the Beacon v2.1.1 repository.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

const [folder, repliesFile] = process.argv.slice(2);
const read = (file) => JSON.parse(readFileSync(file, "utf8"));
// The Beacon repository only refers to GA4GH's VRS 1.3. Results are held to the one form of location that they have.
const whole = (properties) => ({ type: "object", properties, required: Object.keys(properties) });
const vrsNumber = whole({ type: { const: "Number" }, value: { type: "integer", minimum: 0 } });
const location = whole({
  type: { const: "SequenceLocation" },
  sequence_id: { type: "string", pattern: "^\\w[^:]*:.+$" },
  interval: whole({ type: { const: "SequenceInterval" }, start: vrsNumber, end: vrsNumber }),
});
const vrs = { definitions: { Location: location, MolecularVariation: false, SystemicVariation: false } };
const loadSchema = async (url) => (url.startsWith("https://w3id.org/ga4gh/schema/vrs/") ? vrs : read(new URL(url)));
const ajv = addFormats(new Ajv({ strict: false, allErrors: true, loadSchema }));
const validators = new Map();

async function faultsOf(value, schema) {
  const url = pathToFileURL(`${folder}/${schema}.json`).href;
  if (!validators.has(url)) validators.set(url, await ajv.compileAsync({ $ref: url }));
  const validate = validators.get(url);
  return validate(value) ? [] : [`${schema}: ${ajv.errorsText(validate.errors)}`];
}

function schemaOf({ target, status, body }) {
  if (status !== 200) return "beaconErrorResponse";
  const endpoint = target.split("?")[0].split("/").filter(Boolean).at(-1) ?? "info";
  const schemas = {
    info: "beaconInfoResponse",
    "service-info": "ga4gh-service-info-1-0-0-schema",
    configuration: "beaconConfigurationResponse",
    entry_types: "beaconEntryTypesResponse",
    map: "beaconMapResponse",
    filtering_terms: "beaconFilteringTermsResponse",
    g_variants:
      { count: "beaconCountResponse", record: "beaconResultsetsResponse" }[body.meta?.returnedGranularity] ??
      "beaconBooleanResponse",
  };
  return schemas[endpoint] ?? "beaconCollectionsResponse";
}

const replies = read(repliesFile);
for (const reply of replies) {
  const faults = await faultsOf(reply.body, `framework/json/responses/${schemaOf(reply)}`);
  for (const dataset of reply.body.response?.collections ?? []) {
    faults.push(...(await faultsOf(dataset, "models/json/beacon-v2-default-model/datasets/defaultSchema")));
  }
  for (const result of (reply.body.response?.resultSets ?? []).flatMap((set) => set.results)) {
    faults.push(...(await faultsOf(result, "models/json/beacon-v2-default-model/genomicVariations/defaultSchema")));
  }
  for (const fault of faults) {
    console.error(`${reply.target}: ${fault}`);
    process.exitCode = 1;
  }
}
console.log(`${replies.length} replies were held against ${validators.size} official schemas`);
