// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

/// @notice Where a dataset stands. It only ever moves forward.
enum Stage {
    Unknown,
    ShellRegistered,
    StorageInitialized,
    Uploading,
    RosterLocked,
    Finalized,
    Retired
}

/// @notice Names a dataset's off-chain files: the dictionary of its variants, and the layout of its filters.
struct Manifest {
    bytes32 dictionaryDigest;
    string dictionaryUri;
    bytes32 layoutDigest;
}

/// @notice What a contributor relies on when it uploads. Fixed when the dataset is created.
/// @param maxPeople The most people that one contributor may count.
/// @param maxContributors The most contributors that the roster may hold.
/// @param minContributors Complete uploads needed to publish. One is needed even when this is 0.
/// @param noiseBound Answers exceed the truth by 0..noiseBound-1. 0 means exact.
/// @param floor Answers below this, after the noise, are released as 0. 0 means no floor.
struct Rules {
    uint32 maxPeople;
    uint32 maxContributors;
    uint32 minContributors;
    uint32 noiseBound;
    uint32 floor;
}

/// @notice How much each requester may ask. A zero means that the limit is off.
/// @param queries The most queries in any span of `windowBlocks` blocks.
/// @param lifetimeQueries The most queries ever.
struct Limits {
    uint32 queries;
    uint32 windowBlocks;
    uint32 lifetimeQueries;
}

/// @notice What a requester may still ask. `type(uint64).max` stands for "unlimited" and "never".
/// @param remaining Queries that would be admitted in this block.
/// @param lifetimeRemaining Queries left under the lifetime cap.
/// @param nextFreeBlock The first block, from this one on, that admits a query.
struct Quota {
    uint64 remaining;
    uint64 lifetimeRemaining;
    uint64 nextFreeBlock;
}

/// @notice A hospital's place on a dataset's roster.
/// @param complete Whether this contributor's upload counts.
/// @param revision Rises whenever an upload is started or dropped, so an old one cannot resume.
struct Contributor {
    address account;
    bool approved;
    bool complete;
    uint64 revision;
}

/// @notice Everything public about a dataset, apart from its roster and grants.
/// @param budget The first dataset of the group whose queries are counted together.
/// @param supersedes The version that this one was opened after, or 0.
/// @param supersededBy The version that answers in its place, or 0.
/// @param createdBlock No event of this dataset is older.
struct Dataset {
    string name;
    Stage stage;
    bool openAccess;
    address beacon;
    uint32 completeContributors;
    address coordinator;
    uint64 createdBlock;
    address pendingCoordinator;
    Manifest manifest;
    Rules rules;
    Limits limits;
    bytes32 budget;
    bytes32 supersedes;
    bytes32 supersededBy;
}

/// @notice A dataset's place in its line of versions.
/// @param line The id of the line's first version.
/// @param number Counts from 1.
/// @param policy The version whose coordinator, grants, open access, limits and spent quota this one has.
/// @param current The one version that may answer: the newest finalized one, or else the first.
/// @param newest The last that was opened, whatever has become of it.
/// @param isEarlier Its record is in the earlier registry, which takes its transactions.
/// @param keepsAll It was finalized with the policy and every table of the version before.
/// @param withdrawn Hospitals that have withdrawn a table which it holds. With any, it answers nobody.
struct Version {
    bytes32 line;
    uint32 number;
    bytes32 policy;
    bytes32 current;
    bytes32 newest;
    bool isEarlier;
    bool keepsAll;
    address[] withdrawn;
}

/// @notice Where a hospital's table comes from.
/// @param origin The version that it was uploaded to.
/// @param standing Its hospital lets it go into next versions.
struct Source {
    address account;
    bytes32 origin;
    bool standing;
}
