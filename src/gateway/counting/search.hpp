#pragma once

#include "gateway/counting/catalog.hpp"
#include "gateway/counting/counter.hpp"
#include "gateway/request/subject.hpp"

namespace bioeth::gateway {

/// What one request asks of one dataset, and then its answers.
class Search {
public:
    /// Asks nothing yet. Errc::not_in_panel when the dataset's panel has nothing of the subject, and Errc::bad_input
    /// when it cannot answer. All of a range is asked, since a reply's summary is of the whole. It shows page `skip`,
    /// of `page_size` variants.
    Search(const Catalog& catalog, Dataset asked, const Subject& subject, const std::vector<FilterTerm>& filters,
           std::uint64_t skip, std::uint64_t page_size);

    /// Asks each variant of the page among women and among men too, if the dataset offers that and has called alleles.
    /// Whether it does must not depend on any answer, since the chain shows the number of queries.
    void add_sexes();
    /// Asks for the number of people too, where the account can spare that. A stranger never pays for it, and gets only
    /// the number of all, if the account has it: that of a filter would show what the account has asked. Call it last.
    void add_everyone(const Counter& counter, const Visit* visit);
    /// Leaves the markers alone.
    void drop_extras();
    [[nodiscard]] std::uint64_t cost(Counter& counter, const Visit* visit) const {
        return counter.cost_of(dataset, *panel, wanted_, visit);
    }
    void run(Counter& counter, Visit* visit);

    [[nodiscard]] std::size_t markers() const { return markers_; }
    /// The indices of the page's markers.
    [[nodiscard]] const std::vector<std::size_t>& page() const { return page_; }
    [[nodiscard]] const client::Marker& marker(std::size_t index) const { return wanted_[index].marker; }

    // After run().

    [[nodiscard]] const Tally& tally(std::size_t index) const { return tallies_[index]; }
    /// For a marker of the page: of women and then of men. Empty if they were not asked.
    [[nodiscard]] std::span<const Tally> by_sex(std::size_t index) const;
    [[nodiscard]] const Everyone& everyone() const { return everyone_; }
    [[nodiscard]] std::uint64_t queries_spent() const;
    /// People for an allele or a gene, and for a range the variants that certainly have a carrier. Noise alone never
    /// lifts it above 0.
    [[nodiscard]] std::uint64_t hits() const;
    [[nodiscard]] bool is_exact() const;

    Dataset dataset;
    std::shared_ptr<const Panel> panel;
    Subject::Kind kind;

private:
    std::size_t markers_ = 0;
    std::vector<std::size_t> page_{0};
    /// The markers, then each of the page's for either sex, and then everyone.
    std::vector<Wanted> wanted_;
    std::vector<Tally> tallies_;
    bool has_sexes_ = false;
    Everyone everyone_;
};

}  // namespace bioeth::gateway
