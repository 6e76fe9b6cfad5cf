#pragma once

#include "client/dataset/dataset.hpp"
#include "protocol/holding_messages.hpp"

namespace bioeth::client {

/// What one coprocessor says of a dataset. Nothing proves it: a liar can waste a query, as it could by not answering.
struct Holder {
    std::optional<protocol::Holdings> holdings = {};
    /// Why there are none.
    std::optional<Error> failure = {};

    [[nodiscard]] bool holds(const chain::Address& contributor) const;
    [[nodiscard]] bool lacks(const chain::Address& contributor) const;
    /// In a few words, with local names for accounts.
    [[nodiscard]] std::string describe(const Home& home) const;
};

/// Who holds what of one dataset.
struct Holders {
    /// In the committee's order.
    std::vector<Holder> coprocessors;
    std::size_t quorum;

    /// Whether a quorum holds every upload, has nothing against the roster, and computes alike.
    [[nodiscard]] bool can_answer() const;
    /// Whether every coprocessor puts it last. Anyone can finalize such a dataset, though nobody holds it.
    [[nodiscard]] bool is_everyones_guest() const;
    /// Contributors whose upload every coprocessor says that it lacks.
    [[nodiscard]] std::vector<chain::Address> lost() const;
    /// Reason::roster_changed, which ends in `consequence`, if some name hospitals that must upload again and no quorum
    /// says otherwise.
    void require_agreed_roster(const Home& home, std::string_view consequence) const;
    /// A line for each coprocessor, each after `indent`.
    [[nodiscard]] std::string describe(const Home& home, std::string_view indent) const;
};

/// Asks all of them, and one that lacks something starts to fetch it. With `awaited`, only those that it marks are
/// waited for.
[[nodiscard]] Holders holders_of(const Session& session, const Dataset& dataset, const std::vector<bool>& awaited = {});

/// What each says that it has erased of the dataset's line, in the committee's order. Nothing for one that does not
/// say.
[[nodiscard]] std::vector<std::optional<protocol::Erasures>> erasures_of(const Session& session,
                                                                         const Dataset& dataset);

/// Fails unless a quorum can answer, so that no quota is spent in vain. Waits a while for coprocessors that are
/// fetching what they lack.
void require_holders(const Session& session, const Dataset& dataset);
void require_holders(const Session& session, const Coprocessors& asked, const Dataset& dataset);

}  // namespace bioeth::client
