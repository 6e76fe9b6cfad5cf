#pragma once

#include "gateway/request/beacon_request.hpp"
#include "genomics/dictionary/dictionary.hpp"
#include "genomics/variants/change.hpp"

namespace bioeth::gateway {

/// Errc::bad_input, with the kinds of query that are served.
[[noreturn]] void refuse_query(const std::string& cause);

/// An allele as a Beacon sequence query names it.
struct Allele {
    /// The builds that the request names, outright or by an accession.
    std::vector<std::string> builds;
    std::string chrom;
    /// Zero-based.
    std::uint32_t start;
    /// Absent means a substitution of whatever the genome has. Either allele may be empty.
    std::optional<std::string> ref;
    std::string alt;

    /// Reads those of the assembly, chromosome, start and bases that are there.
    [[nodiscard]] static Allele parse_parts(const VariantFields& fields);
    /// Errc::bad_input unless the fields name one allele.
    [[nodiscard]] static Allele parse(const VariantFields& fields);

    /// Errc::bad_input if the request names another.
    void require_build(const std::string& build) const;
    /// Its position in the dictionary, if it is there.
    [[nodiscard]] std::optional<std::uint32_t> find_in(const genomics::Dictionary& dictionary) const;
    /// As VCF would write it. Errc::bad_input if that takes bases of a reference, and `reference` is null or lacks
    /// them.
    [[nodiscard]] genomics::Variant spelled_out(genomics::Reference* reference) const;

    [[nodiscard]] genomics::Change change() const;

private:
    /// Nothing unless its ALT is symbolic, such as <DEL>.
    [[nodiscard]] std::optional<genomics::Variant> as_structural() const;
};

}  // namespace bioeth::gateway
