// validate.js SCHEMAS REPLIES: holds recorded replies against a copy of the Beacon v2.1.1 repository.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

const [folder, repliesFile] = process.argv.slice(2);
const read = (file) => JSON.parse(readFileSync(file, "utf8"));
const ajv = addFormats(new Ajv({ strict: false, allErrors: true, loadSchema: async (url) => read(new URL(url)) }));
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
    g_variants: body.meta?.returnedGranularity === "count" ? "beaconCountResponse" : "beaconBooleanResponse",
  };
  return schemas[endpoint] ?? "beaconCollectionsResponse";
}

const replies = read(repliesFile);
for (const reply of replies) {
  const faults = await faultsOf(reply.body, `framework/json/responses/${schemaOf(reply)}`);
  for (const dataset of reply.body.response?.collections ?? []) {
    faults.push(...(await faultsOf(dataset, "models/json/beacon-v2-default-model/datasets/defaultSchema")));
  }
  for (const fault of faults) {
    console.error(`${reply.target}: ${fault}`);
    process.exitCode = 1;
  }
}
console.log(`${replies.length} replies were held against ${validators.size} official schemas`);
