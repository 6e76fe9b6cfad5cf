#pragma once

#include "coprocessor/follow/follower.hpp"
#include "coprocessor/follow/table_kind.hpp"
#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/store/ciphertext_store.hpp"
#include "coprocessor/store/dataset_ledger.hpp"
#include "coprocessor/store/file_store.hpp"
#include "coprocessor/store/input_store.hpp"
#include "coprocessor/store/job_queue.hpp"
#include "coprocessor/store/roster_store.hpp"
#include "coprocessor/store/sum_store.hpp"
#include "service/metrics.hpp"
#include "service/served_contracts.hpp"

namespace bioeth::coprocessor {

struct CoprocessorOptions {
    /// As for Database::open.
    std::string database;
    /// At once in each JobLane, besides one that comes last.
    unsigned jobs = 2;
    /// Anyone may hand in an input, and checking its proof takes a tenth of a second.
    unsigned inputs_per_second = 20;
    unsigned bad_proofs_per_minute = ProofGate::kBadProofsPerMinute;
    Policy policy = {};
    /// Where files lie while they come in.
    fs::path spool_folder = {};
    /// As in http::Endpoint, for the other coprocessors.
    std::string authority = {};
};

/// What a coprocessor needs of a dataset's record in the registry.
struct DatasetState {
    protocol::DatasetId id;
    protocol::Stage stage = protocol::Stage::unknown;
    chain::Address beacon = {};
    /// Zero on a tier that has none.
    Digest dictionary = {};
    Digest layout = {};
    Standing standing = {};
    std::uint32_t floor = 0;
    std::uint64_t max_people = 0;
    std::uint64_t noise_bound = 0;
    std::uint64_t min_contributors = 0;
};

/// What the parts of a coprocessor share.
struct Resources {
    Resources(protocol::Network network, const TableKinds& kinds, CoprocessorOptions chosen);

    /// Refuses any other contract, which could allow itself an exact answer, outside the dataset's rules.
    [[nodiscard]] const TableKind& table_kind_of(const chain::Address& contract) const;
    /// Whether a finalized dataset's tables are to be summed, and are not yet.
    [[nodiscard]] bool lacks_sum(const chain::Address& contract, const protocol::TableShape& shape) {
        return table_kind_of(contract).is_summed && !sums.has(name_of_sum(shape));
    }
    /// Reason::dataset_unknown if there is none.
    [[nodiscard]] DatasetState read_dataset(const protocol::DatasetId& dataset, chain::BlockNumber at = {}) const;
    [[nodiscard]] Standing standing_of(const protocol::DatasetId& dataset) const {
        return read_dataset(dataset).standing;
    }
    /// What the chain records of the upload.
    [[nodiscard]] Digest name_of(const protocol::SeenRoster& seen) const {
        return table_kinds.contains(seen.owner.contract) ? seen.digest(deployment.network)
                                                         : seen.tag(deployment.network);
    }
    /// As InputStore::IsKeptOnChain.
    [[nodiscard]] bool is_kept_on_chain(const protocol::Handle& input) const;

    const CoprocessorOptions options;
    protocol::Deployment deployment;
    service::ServedContracts contracts{deployment.network, options.policy.contracts};
    /// By the address of their contract, for those that the network has.
    std::map<chain::Address, const TableKind*> table_kinds;
    std::unique_ptr<Database> database = Database::open(options.database);
    CiphertextStore store{*database};
    InputStore inputs{*database, [this](const protocol::Handle& input) { return is_kept_on_chain(input); }};
    FileStore files{*database};
    SumStore sums{*database};
    RosterStore rosters{*database};
    DatasetLedger ledger{*database, options.policy.guest_bytes};
    JobQueue jobs{*database};
    Follower follower{deployment, *database, contracts.all()};
    ProofGate gate{options.bad_proofs_per_minute};
    std::shared_ptr<service::Metrics> metrics = std::make_shared<service::Metrics>();
};

}  // namespace bioeth::coprocessor
