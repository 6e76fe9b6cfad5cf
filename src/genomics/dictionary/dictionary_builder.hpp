#pragma once

#include <map>

#include "genomics/dictionary/dictionary.hpp"

namespace bioeth::genomics {

/// Collects variants in any order, with repeats, and gives the one dictionary that they make.
class DictionaryBuilder {
public:
    /// Fails with Errc::bad_input on an unknown build, a version that is no plain label, or another id width.
    /// The variants decide which of the known rules the dictionary has.
    explicit DictionaryBuilder(DictionaryInfo info);

    /// `variant` must be normalised. No number of an rsID is 0.
    void add(const Variant& variant, std::span<const std::uint32_t> rsids = {});
    /// Repeats included.
    [[nodiscard]] std::size_t added() const { return added_; }
    /// Fails with Errc::bad_input when nothing was added.
    [[nodiscard]] Dictionary finish() &&;

private:
    /// A variant has one for each of its rsIDs. Sixteen bytes and the alleles' text, so that tens of millions fit in
    /// memory.
    struct Entry {
        std::uint32_t pos;
        std::uint32_t start;
        std::uint32_t size;
        /// 0 for none.
        std::uint32_t rsid;
    };
    /// An rsID and a position.
    using NamedMarker = std::pair<std::uint32_t, std::uint32_t>;

    [[nodiscard]] std::string_view alleles_of(const Entry& entry) const {
        return std::string_view{alleles_}.substr(entry.start, entry.size);
    }
    /// Sorts the entries too.
    void drop_repeats();
    /// Leaves one entry for each variant.
    [[nodiscard]] std::vector<NamedMarker> take_rsids(const std::vector<std::string>& chromosomes);
    [[nodiscard]] Bytes encode_variants(const std::vector<std::string>& chromosomes, bool has_rsids);

    DictionaryInfo info_;
    std::map<std::string, std::vector<Entry>> entries_;
    std::string alleles_;
    std::size_t added_ = 0;
    /// The value of `added_` at which repeats are next dropped, so that memory follows the distinct variants.
    std::size_t next_sweep_ = 0;
};

/// `plain` has no genes, and these are as Dictionary::genes() gives them.
[[nodiscard]] Dictionary with_genes(const Dictionary& plain, const std::vector<Dictionary::Gene>& genes);

}  // namespace bioeth::genomics
