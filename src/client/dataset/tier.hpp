#pragma once

#include "client/dataset/cost.hpp"
#include "client/dataset/dataset.hpp"
#include "client/dataset/query_observer.hpp"
#include "client/dataset/relay.hpp"
#include "client/dataset/upload_seed.hpp"
#include "genomics/cohort/counts.hpp"

namespace bioeth::client {

using Receipts = std::vector<chain::Receipt>;

[[nodiscard]] std::uint64_t total_gas(const Receipts& receipts);

struct UploadOptions {
    /// Who was approved when the hospital looked. The upload counts only together with them: see protocol::SeenRoster.
    std::vector<chain::Address> roster;
    /// On the scan tiers, the number of entries to show, whatever the true number.
    std::optional<std::uint64_t> fill_to = {};
    /// On a tier that shows presence, the hospital fills only the cells that it has carriers in.
    bool public_presence = false;

    // The rest is for tiers with tables off chain.

    /// The table may go into the line's next versions.
    bool is_standing = false;
    /// The table has cells for everyone, but the hospital's counts do not fill them. The tier sets this.
    bool lacks_people = false;
    /// For one upload alone.
    std::shared_ptr<const UploadSeed> seed = std::make_shared<UploadSeed>();
    /// Hears what the chain is to record of the table, before the transaction is sent.
    std::function<void(const Digest&)> on_attested = [](const Digest&) {};
};

/// Takes each question's, in order.
using OnReleased = std::function<void(Release)>;

/// Whether asking again gives the same noise.
enum class NoiseKind { fixed, fresh };

struct TierFacts {
    std::string_view name;
    /// Its contract, as this program deploys it. Tiers may share one.
    protocol::BeaconKind beacon;
    /// What an observer learns beyond who uploads and who asks when.
    std::string_view leak;
    NoiseKind noise;
    /// A query takes many transactions, which a relay may send.
    bool scans_on_chain = false;
    /// Everyone sees which cells a hospital fills, so by default it fills them all.
    bool shows_presence = false;
    /// Zama's coprocessors can serve it too.
    bool runs_on_stock_fhevm = false;
    /// It answers only for a public list of variants.
    bool needs_dictionary = true;
    /// It is what --genotypes makes of the tier of the same name.
    bool has_genotypes = false;

    /// With no dictionary, a hospital has an entry only where it has a carrier.
    [[nodiscard]] bool has_called_alleles() const { return has_genotypes && needs_dictionary; }
};

/// The dimensions of a dataset, real or planned, that decide which tiers can serve it and at what cost.
struct Sizing {
    /// Genes included. 0 with no dictionary.
    std::uint64_t markers;
    std::uint64_t cells_per_marker;
    unsigned key_bits;
    Rules rules;
    /// A hospital's cells that are not zero, or with no dictionary the most that it may have. 0 when that is not known.
    std::uint64_t entries = 0;
    bool has_everyone = false;

    [[nodiscard]] static Sizing of(const Panel& panel, const Rules& rules);
    [[nodiscard]] std::uint64_t cells() const { return markers * cells_per_marker; }
    [[nodiscard]] std::uint64_t cells_for_everyone() const { return has_everyone ? cells_per_marker : 0; }
    [[nodiscard]] std::uint64_t stored_cells() const { return cells() + cells_for_everyone(); }
    [[nodiscard]] std::uint64_t most_noise() const { return std::max<std::uint64_t>(rules.noise_bound, 1) - 1; }
    [[nodiscard]] std::uint64_t largest_count() const {
        return rules.max_people * rules.max_contributors + most_noise();
    }
    /// With room for Gaussian noise on either side.
    [[nodiscard]] std::uint64_t largest_answer() const {
        return largest_count() + (rules.privacy ? 2 * rules.privacy->offset(rules.max_contributors) : 0);
    }
};

/// Why a tier cannot serve a dataset.
struct Misfit {
    /// In a few words, for a comparison of tiers.
    std::string brief;
    /// In full, with what to change.
    Error error;
};

/// With a full roster.
struct Costs {
    Cost setup = {};
    /// Of one hospital, and of one query.
    Cost upload = {};
    Cost query = {};
    /// The most entries that one transaction of a query scans, if it scans on chain.
    std::uint64_t chunk_entries = 0;
};

/// What differs between the tiers. Policy, decryption and the rest of a dataset's life are the same for all.
class Tier {
public:
    explicit Tier(TierFacts described) : facts{std::move(described)} {}
    virtual ~Tier() = default;

    const TierFacts facts;

    /// Its own contract, or an older version.
    [[nodiscard]] bool works_on(const protocol::Beacon& beacon) const {
        return beacon.kind.contract == facts.beacon.contract && beacon.kind.version <= facts.beacon.version;
    }
    /// Tells apart tiers that share a contract, for a dataset of that contract's.
    [[nodiscard]] virtual bool serves(const protocol::Beacon& /*beacon*/,
                                      const protocol::DatasetId& /*dataset*/) const {
        return true;
    }

    /// Nothing when it fits. `keys` are the network's, or null for those that `keygen` makes by default.
    [[nodiscard]] virtual std::optional<Misfit> misfit(const Sizing& sizing, const protocol::KeySet* keys) const = 0;
    /// For a dataset that fits.
    [[nodiscard]] virtual Costs costs(const Sizing& sizing) const = 0;
    /// A line that tells the coordinator of a dataset that fits its size and what it will cost.
    [[nodiscard]] virtual std::string describe_cost(const Session& session, const Sizing& sizing) const = 0;

    /// Does whatever is left to open uploads, so it can follow an interrupted call. False when nothing was left.
    virtual bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const = 0;
    /// Errc::bad_input for counts or options that upload() cannot take. It sends nothing.
    virtual void check_upload(const Panel& panel, const genomics::Counts& counts,
                              const UploadOptions& options) const = 0;
    /// Replaces this account's earlier upload. It may resume one of the same counts that was interrupted.
    virtual Receipts upload(const Session& session, const Dataset& dataset, const Panel& panel,
                            const genomics::Counts& counts, const UploadOptions& options) const = 0;
    /// Whether encrypt_again() can repeat an upload.
    [[nodiscard]] virtual bool leaves_receipt(const Session& /*session*/) const { return false; }
    /// The digest of the table that `contributor` has uploaded, if it had these counts and this seed. It sends nothing.
    [[nodiscard]] virtual Digest encrypt_again(const Session& session, const Dataset& dataset, const Panel& panel,
                                               const genomics::Counts& counts, const chain::Address& contributor,
                                               const UploadSeed& seed) const;
    /// Work that anyone may do between the lock and `finalizeDataset`.
    virtual void prepare_finalizing(const Session& /*session*/, const Dataset& /*dataset*/) const {}
    /// What is left of that work, as calls for somebody else to send. It sends nothing.
    [[nodiscard]] virtual std::vector<chain::Call> calls_before_finalizing(const Session& /*session*/,
                                                                           const Dataset& /*dataset*/) const {
        return {};
    }
    /// Waits until the dataset that has just been finalized can answer at full speed.
    virtual void await_ready(const Session& /*session*/, const Dataset& /*dataset*/) const {}

    /// How many questions to pay for before any is answered.
    [[nodiscard]] virtual std::size_t most_at_once() const { return 1; }

    /// How many of their results to wait for at a time. One that stays in a coprocessor's queue for ten minutes is
    /// given up.
    [[nodiscard]] virtual std::size_t most_awaited() const { return 3; }

    /// Encrypts up to most_at_once() questions, spends a query on each and sees them through to their release. Reports
    /// the steps from `prove` to `chain`. It may call `observer` from several threads at once.
    virtual void ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                          std::span<const Question> questions, const QueryObserver& observer,
                          const OnReleased& on_released) const = 0;

    /// What its contract emits for each query that is paid for, with `dataset`, `requester` and `queryId`.
    [[nodiscard]] virtual std::string_view paying_event() const = 0;

    /// The dataset of this account's query with this id, if `beacon` has one. With `only`, it need not look at other
    /// datasets.
    [[nodiscard]] virtual std::optional<protocol::DatasetId> find_query(const Session& session,
                                                                        const protocol::Beacon& beacon,
                                                                        std::uint64_t query_id,
                                                                        const Dataset* only) const = 0;
    /// Sees a query that find_query() found through to its release, spending no quota.
    [[nodiscard]] virtual Release resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                                         const QueryObserver& observer) const = 0;
    /// For a tier that scans on chain: the relay of every dataset of `beacon`. It refers to the session.
    [[nodiscard]] virtual RelayRound relay(const Session& /*session*/, const protocol::Beacon& /*beacon*/,
                                           const RelayOptions& /*options*/) const {
        return {};
    }
};

/// The names of those that pass `test`, as in "t3, t4 or t5".
[[nodiscard]] std::string list_names(Tiers tiers, const std::function<bool(const TierFacts&)>& test,
                                     std::string_view conjunction);
/// For a dataset that has a tier. An upgrade leaves a dataset on its contract, so this may not be the newest.
[[nodiscard]] inline const protocol::Beacon& beacon_of(const Session& session, const Dataset& dataset) {
    return session.chain().beacon_at(dataset.beacon);
}
/// Refuses a dataset whose beacon is not one of this network's: such a contract could hand counts to anyone.
[[nodiscard]] const Tier& tier_of(const Dataset& dataset);

}  // namespace bioeth::client
