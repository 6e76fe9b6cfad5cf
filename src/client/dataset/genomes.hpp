#pragma once

#include <map>

#include "client/dataset/panel.hpp"
#include "genomics/variants/reference.hpp"

namespace bioeth::client {

struct GenomeOptions {
    /// A FASTA file.
    std::optional<fs::path> reference = {};
    bool assume_normalized = false;
    /// The home folder that remembers a reference for each build. Empty for none.
    fs::path home = {};
};

/// The genomes that questions are checked against. Not for several threads at once. Every failure is Errc::bad_input.
class Genomes {
public:
    explicit Genomes(GenomeOptions options) : options_{std::move(options)} {}

    /// Valid while this lives. For a panel with no dictionary, a reference that was given is remembered, and one that
    /// is remembered stands in when neither option is given.
    [[nodiscard]] Genome for_panel(const Panel& panel);

private:
    [[nodiscard]] std::optional<fs::path> remembered(const std::string& build) const;
    void remember(const std::string& build, const fs::path& reference) const;

    GenomeOptions options_;
    /// By build, since opening checks that the file is of it.
    std::map<std::string, genomics::Reference> opened_;
};

}  // namespace bioeth::client
