#pragma once

#include "chain/contract.hpp"
#include "protocol/network.hpp"
#include "protocol/version.hpp"

namespace bioeth::protocol {

/// A dataset as the chain has it.
struct Registration {
    /// The registry's Dataset.
    chain::AbiValue fields;
    Version version;
};

/// A network's registry, or after an upgrade its two: each dataset stays in the one that it was created in. Safe to
/// share among threads.
class Registries {
public:
    Registries(const chain::Rpc& rpc, const ContractAddresses& contracts);

    /// False on released contracts, until `network upgrade`.
    [[nodiscard]] bool has_versions() const { return has_versions_; }
    /// It takes new datasets, and every dataset's versions and withdrawals.
    [[nodiscard]] const chain::Contract& newest() const { return all_.back(); }
    /// The oldest first.
    [[nodiscard]] const std::vector<chain::Contract>& all() const { return all_; }
    /// The one that takes the dataset's transactions.
    [[nodiscard]] const chain::Contract& of(const Version& version) const {
        return version.is_earlier ? all_.front() : all_.back();
    }
    /// The same, for which it may ask the node.
    [[nodiscard]] const chain::Contract& of(const DatasetId& dataset) const;
    /// Nothing unless it is an event of either.
    [[nodiscard]] std::optional<chain::Event> decode(const chain::Log& log) const;

    /// Reason::dataset_unknown if there is none.
    [[nodiscard]] Registration read(const DatasetId& dataset, chain::BlockNumber at = {}) const;
    /// Of the line that begins with this dataset, the first one first.
    [[nodiscard]] std::vector<DatasetId> versions_of(const DatasetId& line, chain::BlockNumber at = {}) const;
    /// Of the uploads that count, in the roster's order.
    [[nodiscard]] std::vector<Source> sources_of(const DatasetId& dataset, const Version& version,
                                                 chain::BlockNumber at = {}) const;
    [[nodiscard]] std::uint64_t count(chain::BlockNumber at = {}) const;
    /// The last `most` datasets, the oldest first.
    [[nodiscard]] std::vector<DatasetId> ids(std::uint64_t most = UINT64_MAX, chain::BlockNumber at = {}) const;

private:
    [[nodiscard]] bool has_versions_at(chain::BlockNumber at) const {
        return has_versions_ && at.value_or(since_) >= since_;
    }
    [[nodiscard]] std::span<const chain::Contract> all_at(chain::BlockNumber at) const {
        return std::span{all_}.first(has_versions_at(at) ? all_.size() : 1);
    }

    std::vector<chain::Contract> all_;
    bool has_versions_;
    std::uint64_t since_;
};

}  // namespace bioeth::protocol
