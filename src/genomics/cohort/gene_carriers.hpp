#pragma once

#include <functional>
#include <span>

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/variants/span_index.hpp"

namespace bioeth::genomics {

/// Finds the genes that hold a marker.
class GeneIndex {
public:
    explicit GeneIndex(const Dictionary& dictionary);

    /// Their positions in the dictionary. Valid until the next call.
    [[nodiscard]] const std::vector<std::uint32_t>& genes_of(std::uint32_t marker);
    [[nodiscard]] bool empty() const { return runs_.empty(); }

private:
    SpanIndex runs_;
    std::vector<std::uint32_t> found_;
};

/// Who carries any variant of each gene. No sum of the variants' counts could tell that.
class GeneCarriers {
public:
    GeneCarriers(const Dictionary& dictionary, std::size_t people) : index_{dictionary}, people_{people} {}

    void add(std::uint32_t marker, std::span<const std::uint32_t> people);
    void clear() { carriers_.clear(); }
    /// Each gene that has carriers, by its position in the dictionary.
    void for_each(
        const std::function<void(std::uint32_t position, std::span<const std::uint32_t> people)>& visit) const;

private:
    GeneIndex index_;
    std::size_t people_;
    /// By gene and person.
    std::map<std::uint32_t, std::vector<bool>> carriers_;
};

}  // namespace bioeth::genomics
