// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

// The host contracts compile these in. Each is a placeholder that appears as 20 literal bytes in
// their bytecode, where deployment replaces it with the real address.
address constant aclAdd = 0xb1b6297460C71907ABD0a4c2236E83BFFceA7580;
address constant fhevmExecutorAdd = 0xB1081558c1B4C7d915E7dc2DCc79b19543C60104;
address constant inputVerifierAdd = 0xB16d2195Ea60917314E8e119159006da98CEe64E;
address constant kmsVerifierAdd = 0xb157594Bf2C110818b5F490cEDc324D0F73E7e25;
address constant hcuLimitAdd = 0xB17eE799d455F618906FcE00469dcc1A0a9d7887;
address constant pauserSetAdd = 0xb181422997E674a5E1c0627C8ef3B859C1773647;
