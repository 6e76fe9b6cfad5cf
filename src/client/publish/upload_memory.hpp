#pragma once

#include "client/publish/contributor.hpp"

namespace bioeth::client {

/// With fewer people coming or going, the difference of two versions points at each of them.
constexpr std::uint64_t kSmallestUpdate = 10;

/// What a home keeps of one account's uploads to one line: whom it has removed, whom it counted, and how. Names are
/// kept only as hashes under the account's key.
class UploadMemory {
public:
    /// For an upload to `dataset`. `files` is their joint_digest(), and `method` that of the findings.
    UploadMemory(const Session& session, const Dataset& dataset, const Contribution& contribution,
                 const std::optional<Digest>& files, const std::string& method);

    /// Raises what would count a removed person again, or give away those who have come or gone.
    void review(reading::Findings& findings) const;
    /// Before anything is sent, so that no upload is on chain whose removals are forgotten.
    void save_removals() const;
    void save_upload() const;

private:
    using Name = std::uint64_t;

    struct Upload {
        std::string method;
        std::string files;
        std::optional<std::uint64_t> people;
        /// Each person's names. Empty for a counts table.
        std::vector<std::vector<Name>> names = {};
    };

    struct Stored {
        std::set<Name> removed;
        /// By the id of the version.
        std::map<std::string, Upload> uploads;
    };

    [[nodiscard]] Stored load() const;
    void change(const std::function<void(Stored&)>& edit) const;
    void review_removals(const Stored& stored, reading::Findings& findings) const;
    void review_options(const Upload& before, reading::Findings& findings) const;
    /// Nothing if that cannot be known.
    [[nodiscard]] std::optional<std::uint64_t> people_changed(const Upload& before) const;

    const Dataset& dataset_;
    fs::path path_;
    Upload upload_;
    std::set<Name> removed_;
    /// Where this account's table in the version that answers was uploaded, if it has one.
    std::optional<protocol::DatasetId> origin_before_;
};

}  // namespace bioeth::client
