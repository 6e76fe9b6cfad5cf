#include "tiers/keyed/keyed_tier.hpp"

#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/lookup/keyed_lookup.hpp"
#include "protocol/upload_plan.hpp"
#include "tiers/keyed/cuckoo_table.hpp"
#include "tiers/off_chain/batch_upload.hpp"
#include "tiers/off_chain/off_chain_tier.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using fhe::KeyedShape;

constexpr std::string_view kContract = "KeyedBeacon";
constexpr Cost kSetupCost{.gas = 220'000, .transactions = 2};
constexpr Cost kUploadCost{.gas = 101'000, .transactions = 1};
constexpr Cost kQueryCost{.gas = 372'000, .transactions = 1};

KeyedShape shape_of(const Panel& panel) {
    // A stranger writes the layout, and a larger number could wrap round to a real table's size.
    return KeyedShape::for_entries(std::min(panel.any_variant.value().max_entries, 2 * KeyedShape::kMostEntries));
}

/// A rough estimate on two server cores, fitted to the queries in docs/performance.md.
double query_seconds(std::uint64_t entries, std::uint64_t hospitals) {
    return 0.37 + static_cast<double>(hospitals) * (0.115 + 0.035e-6 * static_cast<double>(entries));
}

/// `counts` are of the cells of the panel's dictionary, which lists the hospital's own variants.
std::vector<CuckooTable::Entry> entries_of(const Dataset& dataset, const Panel& panel, const genomics::Counts& counts) {
    constexpr std::size_t kPerTask = 1 << 14;
    const auto cells = panel.layout.cells_per_marker();
    std::vector<CuckooTable::Entry> entries(counts.cells.size());
    fhe::parallel_for((entries.size() + kPerTask - 1) / kPerTask, [&](std::size_t task) {
        KeyHasher keys{dataset.version.line, panel.build(), shape_of(panel)};
        for (auto i = task * kPerTask; i < std::min((task + 1) * kPerTask, entries.size()); ++i) {
            const auto [cell, carriers] = counts.cells[i];
            const auto variant = to_string(panel.dictionary->at(static_cast<std::uint32_t>(cell / cells)));
            entries[i] = {keys.question_for(variant, static_cast<std::uint32_t>(cell % cells)),
                          static_cast<std::uint32_t>(carriers)};
        }
    });
    return entries;
}

class KeyedTier final : public OffChainTier {
public:
    KeyedTier()
        : OffChainTier{{.name = "keyed",
                        .beacon = {std::string{kContract},
                                   2,
                                   {protocol::Feature::lists, protocol::Feature::results, protocol::Feature::versions}},
                        .leak = "nothing more",
                        .noise = NoiseKind::fresh,
                        .needs_dictionary = false}} {}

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
        if (sizing.largest_answer() >> KeyedShape::kCellBits == 0) return std::nullopt;
        return Misfit{"its cells are too narrow for so many people and hospitals",
                      {Errc::bad_input,
                       fmt::format("an answer could reach {}, which overflows this tier's {} bits; lower --max-people, "
                                   "--max-contributors or --noise",
                                   sizing.largest_answer(), KeyedShape::kCellBits)}};
    }

    [[nodiscard]] Costs costs(const Sizing& sizing) const override {
        Costs estimate{kSetupCost, kUploadCost, kQueryCost};
        estimate.upload.seconds = batch_upload_seconds(KeyedShape::for_entries(sizing.entries).cells());
        estimate.query.seconds = query_seconds(sizing.entries, sizing.rules.max_contributors);
        return estimate;
    }

    [[nodiscard]] std::string describe_cost(const Session& /*session*/, const Sizing& sizing) const override {
        const protocol::UploadPlan plan{KeyedShape::for_entries(sizing.entries).cells()};
        return fmt::format(
            "room for {} entries; each hospital will work for about {}, and send {} to each coprocessor. A query will "
            "take about {} with one hospital, and {} with {}",
            sizing.entries, describe_duration(costs(sizing).upload.seconds), describe_size(plan.bytes()),
            describe_duration(query_seconds(sizing.entries, 1)), describe_duration(costs(sizing).query.seconds),
            sizing.rules.max_contributors);
    }

    bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const override {
        if (dataset.stage != Stage::registered) return false;
        session.sender().send(
            beacon_of(session, dataset).call("createDatasetStorage", {dataset.id, panel.any_variant->max_entries}));
        return true;
    }

    void check_upload(const Panel& panel, const genomics::Counts& counts, const UploadOptions& options) const override {
        OffChainTier::check_upload(panel, counts, options);
        if (counts.cells.size() > panel.any_variant->max_entries) {
            fail(Errc::bad_input,
                 "the cohort has {} entries, but the dataset allows each hospital {} (its --max-entries); nothing was "
                 "sent",
                 counts.cells.size(), panel.any_variant->max_entries);
        }
    }

private:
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

KeyedShape shape_of(const protocol::TableShape& shape) {
    return {shape.cells / KeyedShape::kPlanes};
}

unsigned count_bits_of(const coprocessor::Tables& hospitals) {
    const auto bits = hospitals.shape.format.count_bits;
    // The contract cuts a noisy sum to count_bits, and a count that wrapped any earlier would show through the noise.
    return hospitals.noise_bound > 0 ? bits : std::min<unsigned>(bits, std::bit_width(hospitals.people));
}

std::vector<fhe::Selectors> selectors_for(fhe::SelectorKeys keys, const protocol::TableShape& shape,
                                          std::span<const std::vector<fhe::InputLwe>> questions) {
    std::vector<fhe::Selectors> all;
    for (const auto& question : questions)
        all.push_back(fhe::KeyedLookup::selectors_for(keys, shape_of(shape), question));
    return all;
}

std::vector<fhe::Integer> look_up(const fhe::ServerKey& key, const coprocessor::Tables& hospitals,
                                  std::span<const fhe::Selectors> questions) {
    std::vector<fhe::Integer> sums;
    for (const auto& question : questions) {
        fhe::KeyedLookup lookup{key, shape_of(hospitals.shape), count_bits_of(hospitals), question};
        for (std::size_t hospital = 0; hospital < hospitals.count; ++hospital) lookup.add(*hospitals.at(hospital));
        sums.push_back(std::move(lookup).total());
    }
    return sums;
}

fhe::Integer add_up(const fhe::ServerKey& key, const coprocessor::Tables& hospitals,
                    std::span<const fhe::Integer> parts) {
    return fhe::KeyedLookup::sum(key, parts, count_bits_of(hospitals));
}

}  // namespace

const client::Tier& keyed_tier() {
    static const KeyedTier tier;
    return tier;
}

const coprocessor::TableKind kKeyedTables{.contract = kContract,
                                          .question = protocol::ValueType::u128,
                                          .hospitals_per_part = fhe::KeyedLookup::kHospitalsPerExtraction,
                                          .planes = KeyedShape::kPlanes,
                                          .has_fresh_noise = true,
                                          .selectors_for = selectors_for,
                                          .look_up = look_up,
                                          .add_up = add_up};

}  // namespace bioeth::tiers
