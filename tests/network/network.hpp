#pragma once

#include "client/dataset/tier.hpp"
#include "client/network/proving.hpp"
#include "support/support.hpp"

namespace bioeth::test {

using Arguments = std::vector<std::string>;

/// Real keys for four parties, made once and cached between runs.
fs::path test_keys();

/// The real `bioeth`, at work in one home folder. What is meant to succeed throws when it does not.
class Cli {
public:
    explicit Cli(fs::path home, std::string program = bioeth_program())
        : home_{std::move(home)}, program_{std::move(program)} {}

    [[nodiscard]] const fs::path& home() const { return home_; }
    [[nodiscard]] const std::string& program() const { return program_; }
    /// A single question gets --anew, unless this is remembering(): most tests are of what a remembered answer skips.
    Outcome attempt(Arguments arguments) const;
    [[nodiscard]] Cli remembering() const;
    /// Standard output, less the last line break.
    std::string must(const Arguments& arguments) const;
    Json json(Arguments arguments) const;
    [[nodiscard]] client::Session session(const std::string& account) const;

    /// The dictionary of examples/panel.vcf.
    [[nodiscard]] std::string example_dictionary() const;
    /// A dictionary of `markers` made-up variants, which made_up_variant() numbers.
    [[nodiscard]] std::string made_up_dictionary(std::uint64_t markers) const;
    /// Creates a dataset with a name of its own: on the example dictionary, exact, and of one or more hospitals of at
    /// most 1,000 people, unless `options` say otherwise. hospital-1 to hospital-4 are approved and the researcher has
    /// a grant.
    std::string create(Arguments options = {}) const;
    /// Uploads examples/hospital-N.vcf as hospital-N.
    void upload_example(const std::string& dataset, int hospital, const Arguments& options = {}) const;
    void lock_and_finalize(const std::string& dataset) const;
    /// create(), the uploads of the first `hospitals` examples, and lock_and_finalize().
    std::string publish(const Arguments& options = {}, int hospitals = 1) const;
    /// The researcher's count.
    [[nodiscard]] std::uint64_t count(const std::string& dataset, const std::string& variant,
                                      const Arguments& options = {}) const;

private:
    /// Nothing for a released program, which does not know the flag.
    [[nodiscard]] Arguments unless_released(const std::string& flag) const;

    fs::path home_;
    std::string program_;
    bool asks_anew_ = true;
};

/// The local network that all tests share, started at the first call. CTest removes it at the end of a run. After
/// running a test program by hand, stop it with `build/bioeth --home build/test-network dev down`.
const Cli& network();

/// The folder with the released `bioeth` and its `keys`. The first call on a machine builds them, which takes minutes.
/// The options are those of scripts/build-release.
[[nodiscard]] fs::path built_release(const Arguments& options = {});

/// A home that has joined the shared network, and has only these of its accounts.
Cli newcomer(const fs::path& home, const Arguments& accounts);

/// Makes it a file of release 0.1.0, whose URLs programs take as they are. That holds during the first epoch.
void forget_council(protocol::Network& network);

[[nodiscard]] std::vector<chain::Address> approved_for(const client::Session& session,
                                                       const protocol::DatasetId& dataset);

/// Spends a query on each, and sees them released, but fetches no result.
std::vector<client::Release> pay_for_all(const client::Session& session, const client::Dataset& dataset,
                                         std::span<const client::Question> questions);
/// The questions of these cells of a packed dataset, on a new pad, and not yet handed in.
[[nodiscard]] protocol::QuestionRequest padded(const client::Session& session, const client::Dataset& dataset,
                                               const std::vector<std::uint32_t>& cells);
/// Spends a query and sees it released, but fetches no result.
client::Release pay_for(const client::Session& session, const client::Dataset& dataset,
                        const client::Question& question = 0);

[[nodiscard]] std::string made_up_variant(std::uint64_t marker);

/// Carriers of `variant` in the first `hospitals` example cohorts, by the plain `bioeth count`.
std::uint64_t plain_count(const std::string& variant, int hospitals);

[[nodiscard]] protocol::TableShape table_shape_of(const client::Session& session, const protocol::DatasetId& dataset);

}  // namespace bioeth::test
