#pragma once

#include <nlohmann/json.hpp>

#include "client/publish/cohort_files.hpp"
#include "client/publish/contributor.hpp"
#include "core/json.hpp"

namespace bioeth::client {

/// What shows that a table on chain is the count of certain files under certain rules. It is as secret as the counts.
/// The table's randomness is a keyed hash of all that it states, so no statement can change without changing the table.
class UploadReceipt {
public:
    /// For an upload that is about to be made. `program` is this program's version.
    UploadReceipt(const Session& session, const Dataset& dataset, const genomics::CountRequest& request,
                  const std::vector<CohortFile>& files, const Contribution& contribution, const UploadOptions& options,
                  std::string_view program);
    /// Errc::bad_input unless it is one.
    explicit UploadReceipt(const fs::path& path);

    [[nodiscard]] UploadSeed seed() const;
    /// Into the home, for its owner alone. `upload` is what the chain records of the table.
    fs::path save(const Home& home, const Digest& upload) const;

    struct Verdict {
        Dataset dataset;
        chain::Address contributor;
        /// Some input was a pipe, so only its counts were compared, and not its bytes.
        bool has_pipe;
    };

    /// Counts and encrypts again, and sends nothing. Options that `given` lacks are the receipt's.
    /// Reason::receipt_false if anything differs, and Errc::bad_input if only another release could tell.
    [[nodiscard]] Verdict check(const Session& session, genomics::CountRequest given, std::string_view program) const;

private:
    [[nodiscard]] std::vector<CohortFile> files() const;
    [[nodiscard]] genomics::CountRequest with_own_options(genomics::CountRequest given) const;
    /// True if a pipe kept some from being compared.
    [[nodiscard]] bool require_same_files(const genomics::CountRequest& request) const;
    void require_on_chain(const Session& session, const Dataset& dataset, const chain::Address& contributor) const;

    /// All that the seed depends on, with its keys in order.
    nlohmann::json statement_;
    Secret key_;
    Digest upload_ = {};
};

}  // namespace bioeth::client
