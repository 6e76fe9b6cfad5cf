#include "tiers/packed/packed_fit.hpp"

#include "core/reason.hpp"
#include "protocol/upload_plan.hpp"
#include "tiers/packed/row_upload.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;

constexpr auto kTooNarrow = "its cells are too narrow for so many people and hospitals";

/// The narrowest cell that holds every honest sum, which leaves the most room for noise.
fhe::CellFormat least_format(const Sizing& sizing) {
    const auto count_bits = static_cast<unsigned>(std::bit_width(sizing.largest_answer()));
    const auto share_bits = static_cast<unsigned>(std::bit_width(sizing.most_noise()));
    return {count_bits + share_bits, count_bits, share_bits};
}

std::string describe_need(const Sizing& sizing) {
    return fmt::format("{} contributors of {} people each{} need cells of {} bits", sizing.rules.max_contributors,
                       sizing.rules.max_people, sizing.most_noise() > 0 || sizing.rules.privacy ? ", with noise," : "",
                       least_format(sizing).cell_bits);
}

Misfit too_many_cells(const Sizing& sizing, std::uint64_t most) {
    const auto limit = fmt::format("a table holds at most {}", most);
    return {limit + " cells",
            {Errc::bad_input,
             fmt::format("{} variants with {} cells each make {} cells, and {}{}; use fewer variants, filters or terms",
                         sizing.markers, sizing.cells_per_marker, sizing.cells(), limit,
                         sizing.cells() > most ? "" : ", with those for everyone")}};
}

std::optional<Misfit> misfit_under_batch_proofs(const Sizing& sizing) {
    if (sizing.stored_cells() > protocol::kMostTableCells) return too_many_cells(sizing, protocol::kMostTableCells);
    const auto most = protocol::most_cell_bits(sizing.rules.max_contributors);
    if (least_format(sizing).cell_bits <= most) return std::nullopt;
    return Misfit{
        kTooNarrow,
        {Errc::bad_input,
         fmt::format("{}, and the encryption leaves room for {}; lower --max-people, --max-contributors or {}",
                     describe_need(sizing), most, sizing.rules.privacy ? "--budget" : "--noise")}};
}

std::optional<Misfit> misfit_under_row_proofs(const Sizing& sizing, const protocol::KeySet& keys) {
    if (sizing.stored_cells() > kMostRowProofCells) return too_many_cells(sizing, kMostRowProofCells);
    if (cheapest_row_proof(keys, least_format(sizing), sizing.rules)) return std::nullopt;
    return Misfit{
        kTooNarrow,
        {Errc::bad_input, fmt::format("{}, {} of them proven, and this network has no proof for that; lower "
                                      "--max-people, --max-contributors or --noise",
                                      describe_need(sizing), row_bits_to_prove(least_format(sizing), sizing.rules))}};
}

}  // namespace

std::optional<Misfit> packed_misfit(const Sizing& sizing, const protocol::KeySet* keys) {
    if (keys == nullptr || keys->batch) return misfit_under_batch_proofs(sizing);
    auto misfit = misfit_under_row_proofs(sizing, *keys);
    if (misfit && !misfit_under_batch_proofs(sizing)) {
        misfit->error = error_for(Reason::needs_newer_network,
                                  fmt::format("{}. It would fit under batch proofs, for which this network has no keys",
                                              misfit->error.what()));
    }
    return misfit;
}

fhe::ProofShape packed_widths(const Sizing& sizing, const protocol::KeySet& keys) {
    const auto least = least_format(sizing);
    if (keys.batch) return {fhe::kUploadRowCells, least.cell_bits, least.cell_bits};
    return cheapest_row_proof(keys, least, sizing.rules).value();
}

}  // namespace bioeth::tiers
