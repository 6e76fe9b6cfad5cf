#include "gateway/request/subject.hpp"

#include "core/text.hpp"

namespace bioeth::gateway {

Subject Subject::parse(const VariantFields& fields) {
    const bool is_gene = fields.contains("geneId");
    const std::string alone = is_gene ? "geneId" : "genomicAlleleShortForm";
    for (const auto& [name, values] : fields) {
        if (values.size() > 1) refuse_query("this is a bracket query");
        if (fields.contains(alone) && !is_one_of(name, {"assemblyId", alone}) && !values.front().empty())
            refuse_query(fmt::format("{} does not go with {}", alone, name));
        if (!is_one_of(name,
                       {"assemblyId", alone, "referenceName", "start", "end", "referenceBases", "alternateBases"}))
            refuse_query(fmt::format("there is no search by {}", name));
    }
    if (is_gene) return {Kind::gene, Allele::parse_parts(fields), 0, fields.at(alone).front()};
    if (fields.contains(alone)) return {Kind::allele, Allele::parse_parts(fields), 0, {}, fields.at(alone).front()};
    const auto has_bases = [&](const std::string& field) {
        return fields.contains(field) && !fields.at(field).front().empty();
    };
    if (!fields.contains("end") && (has_bases("referenceBases") || has_bases("alternateBases")))
        return {Kind::allele, Allele::parse(fields)};

    for (const std::string name : {"referenceName", "start"}) {
        if (!fields.contains(name)) refuse_query(name + " is missing");
    }
    auto allele = Allele::parse_parts(fields);
    if ((has_bases("referenceBases") && allele.ref->empty()) || (has_bases("alternateBases") && allele.alt.empty()))
        refuse_query("in a range, bases are matched as VCF writes them, and so never as '-'");
    const auto end = fields.contains("end") ? parse_digits(fields.at("end").front()) : allele.start + 1;
    if (!end || *end <= allele.start)
        fail(Errc::bad_input, "end must be a whole number above start, which counts from 0");
    return {Kind::range, std::move(allele),
            static_cast<std::uint32_t>(std::min<std::uint64_t>(*end, genomics::kMaxPosition))};
}

std::vector<std::uint32_t> Subject::markers_in(const client::Panel& panel) const {
    return panel.markers_in({allele.chrom, allele.start + 1, end}, allele.ref.value_or(""), allele.alt);
}

}  // namespace bioeth::gateway
