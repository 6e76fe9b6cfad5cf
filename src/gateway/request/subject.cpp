#include "gateway/request/subject.hpp"

#include "core/text.hpp"
#include "genomics/variants/regions.hpp"

namespace bioeth::gateway {

Subject Subject::parse(const VariantFields& fields) {
    const bool is_gene = fields.contains("geneId");
    for (const auto& [name, values] : fields) {
        if (values.size() > 1) refuse_query("this is a bracket query");
        if (is_gene && !is_one_of(name, {"assemblyId", "geneId"}) && !values.front().empty())
            refuse_query(fmt::format("geneId does not go with {}", name));
        if (!is_one_of(name,
                       {"assemblyId", "geneId", "referenceName", "start", "end", "referenceBases", "alternateBases"}))
            refuse_query(fmt::format("there is no search by {}", name));
    }
    if (is_gene) return {Kind::gene, Allele::parse_parts(fields), 0, fields.at("geneId").front()};
    const auto has_bases = [&](const std::string& name) {
        return fields.contains(name) && !fields.at(name).front().empty();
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

std::vector<std::uint32_t> Subject::markers_in(const genomics::Dictionary& dictionary) const {
    const auto chromosome = dictionary.markers_on(allele.chrom);
    const auto past = dictionary.markers_at(chromosome, end).last;
    std::vector<std::uint32_t> found;
    // From the chromosome's start, since a deletion may reach in from anywhere before.
    for (auto position = chromosome.first; position < past; ++position) {
        const auto [pos, ref, alt] = dictionary.site(position);
        const bool has_bases =
            (allele.alt.empty() || allele.alt == alt) && (!allele.ref || allele.ref->empty() || *allele.ref == ref);
        if (has_bases && genomics::span_of(pos, ref, alt).last > allele.start) found.push_back(position);
    }
    return found;
}

std::vector<std::uint32_t> list_range(const client::Panel& panel, const Subject& range) {
    if (!panel.is_listed()) {
        fail(Errc::bad_input,
             "a keyed dataset cannot list a position or range: it has no panel, and which variants its hospitals hold "
             "is secret. Ask for one variant, with referenceBases and alternateBases");
    }
    auto positions = range.markers_in(*panel.dictionary);
    if (positions.empty())
        fail(Errc::not_in_panel,
             "the dataset's panel has no variant there, so nothing was asked and any carriers are unknown");
    return positions;
}

}  // namespace bioeth::gateway
