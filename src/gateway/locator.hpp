#pragma once

#include <map>
#include <mutex>

#include "client/panel.hpp"
#include "gateway/allele.hpp"
#include "genomics/variants/reference.hpp"

namespace bioeth::gateway {

/// Finds a request's variant in a dataset, with the gateway's reference genome if it has one. Safe to share among
/// threads. Every failure is Errc::bad_input.
class Locator {
public:
    explicit Locator(std::optional<fs::path> reference);

    /// Nothing for a variant that the dataset's dictionary lacks.
    [[nodiscard]] std::optional<client::Marker> find(const client::Panel& panel, const Allele& allele) const;
    /// For text that a person typed or pasted: any spelling of parse_variant(), or HGVS or SPDI on a RefSeq accession.
    /// Errc::not_in_panel in place of nothing.
    [[nodiscard]] client::Marker locate(const client::Panel& panel, std::string_view text) const;

private:
    /// Null without one. The caller holds the mutex.
    [[nodiscard]] genomics::Reference* reference_for(const client::Panel& panel) const;

    std::optional<fs::path> path_;
    mutable std::mutex mutex_;
    /// By build, since opening checks that the file is of it.
    mutable std::map<std::string, genomics::Reference> opened_;
};

}  // namespace bioeth::gateway
