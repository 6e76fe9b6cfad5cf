#include "tiers/packed/packed_tier.hpp"

#include "core/reason.hpp"
#include "protocol/upload_plan.hpp"
#include "tiers/off_chain/batch_upload.hpp"
#include "tiers/off_chain/off_chain_tier.hpp"
#include "tiers/packed/cells.hpp"
#include "tiers/packed/contracts.hpp"
#include "tiers/packed/packed_fit.hpp"
#include "tiers/packed/row_upload.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;

constexpr Cost kSetupCost{.gas = 220'000, .transactions = 2};
constexpr Cost kUploadCost{.gas = 101'000, .transactions = 1};
constexpr Cost kQueryCost{.gas = 373'000, .transactions = 1, .seconds = 0.3};

Error privacy_needs_batch_proofs() {
    return error_for(Reason::needs_newer_network,
                     "differential privacy needs batch proofs, for which this network has no keys");
}

protocol::BeaconKind beacon_for(bool has_genotypes) {
    using enum protocol::Feature;
    if (has_genotypes)
        return {std::string{kGenotypeContract}, 2, {lists, results, privacy, genotypes, versions, everyone}};
    return {std::string{kPackedContract}, 3, {lists, results, privacy, versions, everyone}};
}

class PackedTier : public OffChainTier {
public:
    explicit PackedTier(bool has_genotypes)
        : OffChainTier{{.name = "packed",
                        .beacon = beacon_for(has_genotypes),
                        .leak = "nothing more",
                        .noise = NoiseKind::fixed,
                        .has_genotypes = has_genotypes}} {}

    [[nodiscard]] std::optional<Misfit> misfit(const Sizing& sizing, const protocol::KeySet* keys) const override {
        if (sizing.rules.privacy && keys != nullptr && !keys->batch)
            return Misfit{"it needs batch proofs", privacy_needs_batch_proofs()};
        return packed_misfit(sizing, keys);
    }

    [[nodiscard]] Costs costs(const Sizing& sizing) const override {
        Costs estimate{kSetupCost, kUploadCost, kQueryCost};
        estimate.upload.seconds = batch_upload_seconds(sizing.cells());
        return estimate;
    }

    [[nodiscard]] std::string describe_cost(const Session& session, const Sizing& sizing) const override {
        const auto& keys = session.keys().set();
        if (keys.batch) {
            return fmt::format("{} cells; each hospital will work for about {}, and send {} to each coprocessor",
                               sizing.cells(), describe_duration(batch_upload_seconds(sizing.cells())),
                               describe_size(protocol::UploadPlan{sizing.stored_cells()}.bytes()));
        }
        const auto rows = fhe::rows_for(sizing.stored_cells());
        return fmt::format("{} cells in {} row{}; each hospital will prove for about {} on a machine like this one",
                           sizing.cells(), rows, rows == 1 ? "" : "s",
                           describe_duration(row_proving_seconds(packed_widths(sizing, keys), rows)));
    }

    bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const override {
        if (dataset.stage != Stage::registered) return false;
        const auto& beacon = beacon_of(session, dataset);
        const auto sizing = Sizing::of(panel, dataset.rules);
        if (const auto& terms = dataset.rules.privacy) {
            const auto stated = chain::AbiValue::list({terms->epsilon_millionths, terms->delta_units, terms->budget,
                                                       terms->honest, terms->deviation_thousandths});
            session.sender().send(beacon.call("createPrivateStorage", {dataset.id, sizing.stored_cells(), stated}));
            return true;
        }
        if (facts.has_genotypes) {
            session.sender().send(beacon.call("createDatasetStorage", {dataset.id, sizing.stored_cells()}));
            return true;
        }
        const auto proof = packed_widths(sizing, session.keys().set());
        session.sender().send(beacon.call("createDatasetStorage",
                                          {dataset.id, sizing.stored_cells(), proof.value_bits, proof.proven_bits}));
        return true;
    }

    /// Enough for coprocessors to compute them together. Each holds a connection, and a gateway's four lists must fit
    /// in one address's share.
    [[nodiscard]] std::size_t most_awaited() const override { return 12; }

private:
    chain::Receipt upload_table(const Session& session, const Dataset& dataset, const Panel& panel,
                                const genomics::Counts& counts, const UploadOptions& options) const override {
        if (session.keys().set().batch) return OffChainTier::upload_table(session, dataset, panel, counts, options);
        if (dataset.rules.privacy) throw privacy_needs_batch_proofs();
        return upload_rows(session, {dataset.beacon, dataset.id, session.address()},
                           checked_shape(session, dataset, panel), counts, options);
    }

    [[nodiscard]] FillCells cells_of(const Dataset& dataset, const Panel& /*panel*/, const genomics::Counts& counts,
                                     const fhe::CellFormat& format, const UploadSeed& seed) const override {
        const auto& terms = dataset.rules.privacy;
        const auto exact = dense_cells(counts, format, seed);
        return terms ? with_gaussian_noise(exact, terms->deviation_thousandths, seed) : exact;
    }

    [[nodiscard]] std::size_t question_bytes() const override { return sizeof(std::uint32_t); }

    [[nodiscard]] std::uint64_t table_cells(const Panel& panel) const override {
        return Sizing::of(panel, {}).stored_cells() * panel.layout.numbers_per_cell();
    }

    [[nodiscard]] Bytes encode(const Dataset& /*dataset*/, const Panel& /*panel*/,
                               const Question& question) const override {
        return big_endian(question.cell, question_bytes());
    }
};

class GenotypeTier final : public PackedTier {
public:
    GenotypeTier() : PackedTier{true} {}

    [[nodiscard]] std::optional<Misfit> misfit(const Sizing& sizing, const protocol::KeySet* keys) const override {
        if (keys != nullptr && !keys->batch) {
            return Misfit{"it needs batch proofs",
                          error_for(Reason::needs_newer_network,
                                    "--genotypes needs batch proofs, for which this network has no keys")};
        }
        if (sizing.most_noise() > 0)
            return Misfit{"it has no noise",
                          {Errc::bad_input, "--genotypes does not go with --noise; set a --floor, or --epsilon"}};
        auto misfit = packed_misfit(in_numbers(sizing), keys);
        if (misfit) {
            misfit->error = misfit->error.reworded(
                fmt::format("{} (--genotypes takes four times the cells, and counts two alleles for each person)",
                            misfit->error.what()));
        }
        return misfit;
    }

    [[nodiscard]] std::string describe_cost(const Session& session, const Sizing& sizing) const override {
        return PackedTier::describe_cost(session, in_numbers(sizing));
    }

private:
    /// The plain dataset that has a table of the same size and width.
    [[nodiscard]] static Sizing in_numbers(Sizing sizing) {
        sizing.cells_per_marker *= genomics::kGenotypeNumbers;
        sizing.rules.max_people *= 2;
        return sizing;
    }
};

}  // namespace

const client::Tier& packed_tier() {
    static const PackedTier tier{false};
    return tier;
}

const client::Tier& genotype_tier() {
    static const GenotypeTier tier;
    return tier;
}

}  // namespace bioeth::tiers
