#pragma once

#include <mutex>

#include <set>
#include "client/dataset/genomes.hpp"
#include "gateway/request/allele.hpp"

namespace bioeth::gateway {

/// Finds a request's variant in a dataset, with the gateway's reference genome if it has one. Safe to share among
/// threads. Every failure is Errc::bad_input.
class Locator {
public:
    explicit Locator(const client::GenomeOptions& options);

    /// Nothing for a variant that the dataset's dictionary lacks.
    [[nodiscard]] std::optional<client::Marker> find(const client::Panel& panel, const Allele& allele) const;
    /// As Panel::variants_named() and Panel::locate().
    [[nodiscard]] std::vector<genomics::Variant> variants_named(const client::Panel& panel,
                                                                std::string_view text) const;
    [[nodiscard]] client::Marker locate(const client::Panel& panel, std::string_view text) const;

private:
    /// The caller holds the mutex.
    [[nodiscard]] client::Genome genome_for(const client::Panel& panel) const;

    mutable std::mutex mutex_;
    mutable client::Genomes genomes_;
    /// Those that the reference is not of.
    mutable std::set<std::string> other_builds_;
};

}  // namespace bioeth::gateway
