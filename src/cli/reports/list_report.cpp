#include "cli/reports/list_report.hpp"

#include <fmt/format.h>

#include "genomics/cohort/counts_table.hpp"

namespace bioeth::cli {

void ListReport::print_row(const genomics::Variant& variant, const std::string& counts,
                           const std::optional<client::Genotypes>& genotypes) {
    if (context_.json) return;
    const auto further = [&](const auto& cells) {
        return has_genotypes_ ? fmt::format("\t{}", fmt::join(cells, "\t")) : "";
    };
    if (!std::exchange(has_heading_, true))
        fmt::print("chrom\tpos\tref\talt\tsex\tage\tphenotype\tcount\tleast\tmost\tnote{}\tversion\tbuild{}\n",
                   further(kGenotypeFields), shows_people_ ? "\tpeople" : "");
    const auto people = !shows_people_                   ? ""
                        : everyone_ && everyone_->people ? fmt::format("\t{}", *everyone_->people)
                                                         : "\tNA";
    const auto [sex, age, phenotype] = describe(selection_);
    fmt::print("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}{}\t{}\t{}{}\n", variant.chrom, variant.pos, variant.ref, variant.alt,
               sex, age, phenotype, counts, further(describe_genotypes(genotypes, everyone_)), version_, build_,
               people);
    // A failure stays with the stream, and is reported when the program ends.
    (void)std::fflush(stdout);
}

void ListReport::add(const genomics::Variant& variant, const client::Answer& answer) {
    const bool hidden = answer.is_below_floor();
    std::string remark = hidden ? answer.text() : answer.noise_bound > 0 || answer.estimate ? "noisy" : "exact";
    if (const auto& estimate = answer.estimate)
        remark += fmt::format("; sigma {:.1f}, 95% interval {} to {}", estimate->sigma(), estimate->interval().least,
                              estimate->interval().most);
    print_row(variant,
              fmt::format("{}\t{}\t{}\t{}", hidden ? "NA" : answer.text(), answer.least(), answer.most(), remark),
              answer.genotypes);

    auto& shown = all_.emplace_back(Json{{"variant", to_string(variant)},
                                         {"version", version_},
                                         {"build", build_},
                                         {"in_panel", true},
                                         {"count", answer.count},
                                         {"noise_bound", answer.noise_bound},
                                         {"floor", answer.floor},
                                         {"below_floor", hidden},
                                         {"least", answer.least()},
                                         {"most", answer.most()},
                                         {"query_id", answer.release.query_id},
                                         {"remembered", answer.was_paid_before}});
    shown.update(estimate_json(answer));
    shown.update(times_json(answer));
    shown.update(everyone_json(everyone_));
    if (has_genotypes_) shown.update(genotypes_json(answer.genotypes, everyone_));
}

void ListReport::add_unlisted(const genomics::Variant& variant) {
    print_row(variant, "NA\tNA\tNA\tnot in panel", {});
    all_.push_back({{"variant", to_string(variant)}, {"version", version_}, {"build", build_}, {"in_panel", false}});
}

void ListReport::finish() const {
    context_.print(all_, "");
}

}  // namespace bioeth::cli
