#pragma once

#include "cli/options/context.hpp"
#include "cli/reports/answer_report.hpp"

namespace bioeth::cli {

/// A list's answers: as a table whose rows are printed as they come, or under --json as one array at the end.
class ListReport {
public:
    /// `everyone` is what is known already. `shows_people` adds a column for it.
    ListReport(const Context& context, const client::Dataset& dataset, const client::Panel& panel,
               const genomics::Selection& selection, const Everyone& everyone, bool shows_people)
        : context_{context},
          version_{dataset.version.number},
          build_{panel.build()},
          selection_{selection},
          has_genotypes_{panel.layout.has_genotypes},
          shows_people_{shows_people},
          everyone_{everyone} {}

    /// Before the first row.
    void set_everyone(const client::Denominator& everyone) { everyone_ = everyone; }

    void add(const genomics::Variant& variant, const client::Answer& answer);
    /// For a variant outside the panel.
    void add_unlisted(const genomics::Variant& variant);
    void finish() const;

private:
    void print_row(const genomics::Variant& variant, const std::string& counts,
                   const std::optional<client::Genotypes>& genotypes);

    const Context& context_;
    std::uint64_t version_;
    std::string build_;
    genomics::Selection selection_;
    bool has_genotypes_;
    bool shows_people_;
    Everyone everyone_;
    bool has_heading_ = false;
    Json all_ = Json::array();
};

}  // namespace bioeth::cli
