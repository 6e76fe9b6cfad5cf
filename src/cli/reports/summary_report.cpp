#include "cli/reports/summary_report.hpp"

#include <fmt/chrono.h>

#include <nlohmann/json.hpp>

#include "cli/reports/committee_report.hpp"

namespace bioeth::cli {

std::string iso_time(std::uint64_t seconds) {
    return fmt::format("{:%FT%TZ}", fmt::gmtime(static_cast<std::time_t>(seconds)));
}

void print_summary(const Context& context, const client::Home& home, const client::Dataset& current,
                   const client::AuditSummary& summary) {
    Json shown{{"dataset", current.name},
               {"version", current.version.number},
               {"queries", Json::array()},
               {"quota_left", Json::array()},
               {"last_uploads", Json::array()}};
    std::string text = "researcher\tmonth\tqueries\tgas";
    client::AuditSummary::Use total;
    for (const auto& [researcher, months] : summary.uses) {
        for (const auto& [month, use] : months) {
            shown["queries"]
                .emplace_back(member_json(home, researcher))
                .update({{"month", month}, {"queries", use.queries}, {"gas", use.gas}});
            text += fmt::format("\n{}\t{}\t{}\t{}", home.label_of(researcher), month, use.queries, use.gas);
            total = {total.queries + use.queries, total.gas + use.gas};
        }
    }
    shown["total"] = {{"queries", total.queries}, {"gas", total.gas}};
    text += fmt::format("\ntotal\t-\t{}\t{}\n\nresearcher\tleft now\tleft in all", total.queries, total.gas);
    for (const auto& [researcher, quota] : summary.quotas) {
        auto& row = shown["quota_left"].emplace_back(member_json(home, researcher));
        text += "\n" + home.label_of(researcher);
        for (const auto& [field, left] : {std::pair{"now", quota.now}, {"lifetime", quota.lifetime}}) {
            row[field] = left ? Json(*left) : Json{};
            text += "\t" + (left ? std::to_string(*left) : "no limit");
        }
    }
    text += "\n\nhospital\tlast upload\tversion\tstate";
    for (const auto& [hospital, upload] : summary.last_uploads) {
        const bool has_withdrawn = current.has_withdrawn(hospital);
        shown["last_uploads"]
            .emplace_back(member_json(home, hospital))
            .update({{"time", upload ? Json(iso_time(upload->time)) : Json{}},
                     {"version", upload ? Json(upload->version) : Json{}},
                     {"counts", summary.counted.contains(hospital) && !has_withdrawn}});
        text += fmt::format("\n{}\t{}\t{}\t{}", home.label_of(hospital), upload ? iso_time(upload->time) : "never",
                            upload ? std::to_string(upload->version) : "-",
                            has_withdrawn                        ? "withdrawn"
                            : summary.counted.contains(hospital) ? "counts"
                                                                 : "does not count");
    }
    context.print(shown, text);
}

}  // namespace bioeth::cli
