#include "tiers/keyed/keyed_tier.hpp"

#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "protocol/upload_plan.hpp"
#include "tiers/keyed/contracts.hpp"
#include "tiers/keyed/cuckoo_table.hpp"
#include "tiers/off_chain/batch_upload.hpp"
#include "tiers/off_chain/off_chain_tier.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using fhe::KeyedShape;

constexpr Cost kSetupCost{.gas = 220'000, .transactions = 2};
constexpr Cost kUploadCost{.gas = 101'000, .transactions = 1};
constexpr Cost kQueryCost{.gas = 372'000, .transactions = 1};

std::size_t numbers_with(bool has_genotypes) {
    return has_genotypes ? KeyedShape::kMostNumbers : 1;
}

/// With room for everyone's cells. The largest table has that to spare.
std::uint64_t stored_entries(const Sizing& sizing) {
    // A stranger writes the layout, and a larger number could wrap round to a real table's size.
    if (sizing.entries > KeyedShape::kMostEntries) return 2 * KeyedShape::kMostEntries;
    return std::min(sizing.entries + sizing.cells_for_everyone(), KeyedShape::kMostEntries);
}

KeyedShape shape_of(const Panel& panel) {
    return KeyedShape::for_entries(stored_entries(Sizing::of(panel, {})), numbers_with(panel.layout.has_genotypes));
}

/// A rough estimate on two server cores, fitted to the queries in docs/performance.md.
double query_seconds(std::uint64_t entries, std::uint64_t hospitals, bool has_genotypes) {
    const double plain = 0.37 + static_cast<double>(hospitals) * (0.115 + 0.035e-6 * static_cast<double>(entries));
    return has_genotypes ? 1.5 * plain : plain;
}

/// `counts` are of the cells of the panel's dictionary, which lists the hospital's own variants.
std::vector<CuckooTable::Entry> entries_of(const Dataset& dataset, const Panel& panel, const genomics::Counts& counts) {
    constexpr std::size_t kPerTask = 1 << 14;
    const auto& dictionary = panel.dictionary.value();
    const auto shape = shape_of(panel);
    std::vector<CuckooTable::Entry> entries;
    // Of each entry, its marker's position and its selection's offset.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> cells;
    entries.reserve(counts.cells.size() / panel.layout.numbers_per_cell());
    cells.reserve(entries.capacity());
    for_each_row(counts, panel.layout, [&](const genomics::CountRow& row) {
        if (row.numbers[genomics::kCarriers] == 0) return;
        cells.emplace_back(row.position, row.offset);
        auto& entry = entries.emplace_back();
        for (std::size_t i = 0; i < shape.numbers; ++i) entry.numbers[i] = static_cast<std::uint32_t>(row.numbers[i]);
    });
    fhe::parallel_for((entries.size() + kPerTask - 1) / kPerTask, [&](std::size_t task) {
        KeyHasher keys{dataset.version.line, panel.build(), shape};
        for (auto i = task * kPerTask; i < std::min((task + 1) * kPerTask, entries.size()); ++i) {
            const auto [position, offset] = cells[i];
            entries[i].question = keys.question_for(
                position < dictionary.size() ? to_string(dictionary.at(position)) : std::string{kEveryone}, offset);
        }
    });
    return entries;
}

protocol::BeaconKind keyed_beacon(bool has_genotypes) {
    using enum protocol::Feature;
    if (has_genotypes) return {std::string{kKeyedGenotypeContract}, 1, {lists, results, genotypes, versions, everyone}};
    return {std::string{kKeyedContract}, 2, {lists, results, versions, everyone}};
}

class KeyedTier final : public OffChainTier {
public:
    explicit KeyedTier(bool has_genotypes)
        : OffChainTier{{.name = "keyed",
                        .beacon = keyed_beacon(has_genotypes),
                        .leak = "nothing more",
                        .noise = NoiseKind::fresh,
                        .needs_dictionary = false,
                        .has_genotypes = has_genotypes}} {}

    [[nodiscard]] std::optional<Misfit> misfit(const Sizing& sizing, const protocol::KeySet* keys) const override {
        if (keys != nullptr && !keys->batch) {
            return Misfit{"it needs batch proofs",
                          error_for(Reason::needs_newer_network,
                                    "the keyed tier needs batch proofs, for which this network has no keys")};
        }
        if (sizing.entries == 0 || sizing.entries > KeyedShape::kMostEntries) {
            return Misfit{
                fmt::format("a hospital has at most {} entries", KeyedShape::kMostEntries),
                {Errc::bad_input, fmt::format("--max-entries must be from 1 to {}", KeyedShape::kMostEntries)}};
        }
        if (facts.has_genotypes && sizing.most_noise() > 0)
            return Misfit{"it has no noise", {Errc::bad_input, "--genotypes does not go with --noise; set a --floor"}};
        if (sizing.largest_answer() >> KeyedShape::kCellBits == 0) return std::nullopt;
        return Misfit{"its cells are too narrow for so many people and hospitals",
                      {Errc::bad_input,
                       fmt::format("an answer could reach {}, which overflows this tier's {} bits; lower --max-people, "
                                   "--max-contributors or --noise",
                                   sizing.largest_answer(), KeyedShape::kCellBits)}};
    }

    [[nodiscard]] Costs costs(const Sizing& sizing) const override {
        Costs estimate{kSetupCost, kUploadCost, kQueryCost};
        estimate.upload.seconds = batch_upload_seconds(cells_for(sizing));
        estimate.query.seconds = query_seconds(sizing.entries, sizing.rules.max_contributors, facts.has_genotypes);
        return estimate;
    }

    [[nodiscard]] std::string describe_cost(const Session& /*session*/, const Sizing& sizing) const override {
        const protocol::UploadPlan plan{cells_for(sizing)};
        const auto variants = genomics::kMostGenotypeCells / sizing.cells_per_marker;
        const auto of_variants = facts.has_genotypes && variants < sizing.entries
                                     ? fmt::format(", from files of at most {} variants", variants)
                                     : "";
        return fmt::format(
            "room for {} entries{}; each hospital will work for about {}, and send {} to each coprocessor. A query "
            "will "
            "take about {} with one hospital, and {} with {}",
            sizing.entries, of_variants, describe_duration(costs(sizing).upload.seconds), describe_size(plan.bytes()),
            describe_duration(query_seconds(sizing.entries, 1, facts.has_genotypes)),
            describe_duration(costs(sizing).query.seconds), sizing.rules.max_contributors);
    }

    bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const override {
        if (dataset.stage != Stage::registered) return false;
        session.sender().send(
            beacon_of(session, dataset)
                .call("createDatasetStorage", {dataset.id, stored_entries(Sizing::of(panel, dataset.rules))}));
        return true;
    }

    void check_upload(const Panel& panel, const genomics::Counts& counts, const UploadOptions& options) const override {
        OffChainTier::check_upload(panel, counts, options);
        const auto entries = count_entries(counts, panel.dictionary.value(), panel.layout);
        if (entries > panel.any_variant->max_entries) {
            fail(Errc::bad_input,
                 "the cohort has {} entries, but the dataset allows each hospital {} (its --max-entries); nothing was "
                 "sent",
                 entries, panel.any_variant->max_entries);
        }
    }

private:
    [[nodiscard]] std::uint64_t cells_for(const Sizing& sizing) const {
        return KeyedShape::for_entries(stored_entries(sizing), numbers_with(facts.has_genotypes)).cells();
    }

    [[nodiscard]] FillCells cells_of(const Dataset& dataset, const Panel& panel, const genomics::Counts& counts,
                                     const fhe::CellFormat& /*format*/, const UploadSeed& /*seed*/) const override {
        return std::bind_front(&CuckooTable::fill,
                               std::make_shared<CuckooTable>(shape_of(panel), entries_of(dataset, panel, counts)));
    }

    [[nodiscard]] std::size_t question_bytes() const override { return sizeof(__uint128_t); }

    [[nodiscard]] std::uint64_t table_cells(const Panel& panel) const override { return shape_of(panel).cells(); }

    [[nodiscard]] Bytes encode(const Dataset& dataset, const Panel& panel, const Question& question) const override {
        ensure(!question.variant.empty(), "a keyed question names its variant");
        const auto number = KeyHasher{dataset.version.line, panel.build(), shape_of(panel)}
                                .question_for(question.variant, static_cast<std::uint32_t>(question.cell))
                                .number(shape_of(panel));
        auto bytes = big_endian(static_cast<std::uint64_t>(number >> 64), 8);
        append(bytes, big_endian(static_cast<std::uint64_t>(number), 8));
        return bytes;
    }
};

}  // namespace

const client::Tier& keyed_tier() {
    static const KeyedTier tier{false};
    return tier;
}

const client::Tier& keyed_genotype_tier() {
    static const KeyedTier tier{true};
    return tier;
}

}  // namespace bioeth::tiers
