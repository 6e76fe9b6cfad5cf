#pragma once

#include "coprocessor/follow/table_kind.hpp"
#include "coprocessor/store/policy.hpp"
#include "coprocessor/store/sum_store.hpp"
#include "protocol/seen_roster.hpp"
#include "service/served_contracts.hpp"

namespace bioeth::coprocessor {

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
    /// Those whose uploads are complete.
    std::uint64_t contributors = 0;
    protocol::Version version = {};

    /// Another version answers in its place, or it was given up before it did.
    [[nodiscard]] bool is_replaced() const { return stage >= protocol::Stage::finalized && version.current != id; }
    /// It takes no more questions, and its sums are to go.
    [[nodiscard]] bool is_closed() const { return is_replaced() || version.is_stopped(); }
    /// Released contracts learn of no withdrawal and no next version, so coprocessors refuse for them.
    void require_open_to_questions() const;
};

/// The chain as one operator serves it. It keeps no state, and is safe to share among threads.
struct ChainView {
    /// Errc::bad_input when the node is on another chain, or the keys are another network's.
    ChainView(protocol::Network network, const protocol::KeyFolder& keys, const TableKinds& kinds, Policy chosen);

    /// Refuses any other contract, which could allow itself an exact answer, outside the dataset's rules.
    [[nodiscard]] const TableKind& table_kind_of(const chain::Address& contract) const;
    /// What the SumStore calls a finalized dataset's tables under the table key: their sum, or each hospital's.
    [[nodiscard]] std::vector<Digest> names_of_tables(const chain::Address& contract,
                                                      const protocol::DatasetId& dataset,
                                                      const protocol::TableShape& shape) const;
    /// Whether any of those is still to be made.
    [[nodiscard]] bool lacks_tables(SumStore& sums, const chain::Address& contract, const protocol::DatasetId& dataset,
                                    const protocol::TableShape& shape) const {
        return !std::ranges::all_of(names_of_tables(contract, dataset, shape), std::bind_front(&SumStore::has, &sums));
    }

    /// Reason::dataset_unknown if there is none.
    [[nodiscard]] DatasetState read_dataset(const protocol::DatasetId& dataset, chain::BlockNumber at = {}) const;
    /// What TableBeacon commits to, of the result of its getUploads.
    [[nodiscard]] Digest commitment_to(const chain::Address& contract, const protocol::DatasetId& dataset,
                                       const chain::AbiValue& uploads) const;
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
    /// What binds a database to this network and its keys.
    [[nodiscard]] Bytes identity() const;

    const Policy policy;
    const protocol::Deployment deployment;
    const Digest key_set;
    const protocol::KeyManifest manifest;
    const service::ServedContracts contracts{deployment.network, policy.contracts};
    /// By the address of their contract, for those that the network has.
    const std::map<chain::Address, const TableKind*> table_kinds;
};

}  // namespace bioeth::coprocessor
