// The scan tiers with none of our services: Zama's plugin encrypts, evaluates and decrypts.
const assert = require("node:assert/strict");
const { FhevmType } = require("@fhevm/hardhat-plugin");
const { ethers, fhevm } = require("hardhat");
const { contracts } = require("../../out/contracts.json");

const TAG = ethers.id("upload");
const KEYS = [100, 200, 300];
const NO_LIMITS = { queries: 0, windowBlocks: 0, lifetimeQueries: 0 };

async function deploy(name, ...args) {
  const [deployer] = await ethers.getSigners();
  return new ethers.ContractFactory(contracts[name].abi, contracts[name].bytecode, deployer).deploy(...args);
}

for (const tier of ["T3", "T4", "T5"]) {
  describe(tier, () => {
    let registry, beacon, north, east, researcher, outsider;

    before(async () => {
      [, north, east, researcher, outsider] = await ethers.getSigners();
      const host = await fhevm.getRelayerMetadata();
      const acl = new ethers.Contract(
        host.ACLAddress,
        ["function getFHEVMExecutorAddress() view returns (address)"],
        ethers.provider
      );
      registry = await deploy("BeaconRegistry", ethers.ZeroAddress);
      beacon = await deploy(tier === "T5" ? "SlotBeacon" : "EntryBeacon", registry.target, {
        ACLAddress: host.ACLAddress,
        CoprocessorAddress: await acl.getFHEVMExecutorAddress(),
        KMSVerifierAddress: host.KMSVerifierAddress,
      });
    });

    async function upload(id, hospital, counts) {
      const input = fhevm.createEncryptedInput(beacon.target, hospital.address);
      for (const count of counts) tier === "T3" ? input.add64(count) : input.add32(count);
      if (tier !== "T5") counts.forEach((_, i) => input.add32(KEYS[i]));
      const { handles, inputProof } = await input.encrypt();
      const places = tier === "T5" ? counts.map((_, slot) => slot) : handles.slice(counts.length);
      await registry.approveContributor(id, hospital.address);
      await beacon.connect(hospital).beginUpload(id, TAG, counts.length);
      await beacon
        .connect(hospital)
        .appendContributorChunk(id, TAG, 0, places, handles.slice(0, counts.length), inputProof);
    }

    async function publish(name, noiseBound, floor) {
      const id = ethers.id(name);
      const manifest = { dictionaryDigest: ethers.ZeroHash, dictionaryUri: "", layoutDigest: ethers.ZeroHash };
      const rules = { maxPeople: 100, maxContributors: 2, minContributors: 2, noiseBound, floor };
      await registry.createDatasetShell(
        name,
        beacon.target,
        manifest,
        rules,
        NO_LIMITS,
        ethers.ZeroHash,
        ethers.ZeroHash
      );
      await beacon.createDatasetStorage(id, 32, { T3: 64, T4: 32, T5: KEYS.length }[tier], 4);
      if (tier === "T5") await beacon.declareSlots(id, KEYS);
      await upload(id, north, [20, 3]);
      await upload(id, east, [23]);
      await registry.lockContributors(id);
      if (tier === "T5") await beacon.aggregateUploads(id, 2);
      await beacon.finalizeDataset(id);
      await registry.grantQueryAccess(id, researcher.address);
      return id;
    }

    async function ask(id, key, reader = researcher) {
      const input = await fhevm.createEncryptedInput(beacon.target, researcher.address).add32(key).encrypt();
      await beacon.connect(researcher).createQuery(id, input.handles[0], input.inputProof);
      const queryId = await beacon.queryCount();
      const relay = beacon.connect(outsider);
      await relay.processQueryChunk(queryId);
      if ((await registry.getRules(id)).noiseBound !== 0n) await relay.injectQueryNoise(queryId);
      await relay.finalizeQuery(queryId);
      const { sumHandle } = await beacon.getQuery(queryId);
      const type = tier === "T3" ? FhevmType.euint64 : FhevmType.euint32;
      return Number(await fhevm.userDecryptEuint(type, sumHandle, beacon.target, reader));
    }

    it("sums across hospitals, misses with zero and answers the requester alone", async () => {
      const id = await publish("exact", 0, 0);
      assert.deepEqual([await ask(id, 100), await ask(id, 200), await ask(id, 300)], [43, 3, 0]);
      await assert.rejects(ask(id, 100, outsider), /not authorized/);
    });

    it("adds bounded noise and then applies the floor", async () => {
      const id = await publish("noisy", 4, 10);
      const answer = await ask(id, 100);
      assert.ok(answer >= 43 && answer < 47, `${answer} is not within the noise of 43`);
      assert.equal(await ask(id, 200), 0);
    });
  });
}
