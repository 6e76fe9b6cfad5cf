require("@nomicfoundation/hardhat-ethers");
require("@fhevm/hardhat-plugin");

// Nothing is compiled here: the test deploys the very bytecode that the program embeds.
module.exports = {
  solidity: "0.8.28",
  networks: { hardhat: { chainId: 31337 } },
};
