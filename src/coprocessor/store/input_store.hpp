#pragma once

#include <optional>

#include "coprocessor/store/database.hpp"
#include "protocol/pads.hpp"

namespace bioeth::coprocessor {

/// Where an input's value lies.
struct InputPlace {
    /// The list's first handle, or a pad's.
    protocol::Handle list;
    std::size_t first_digit;
};

/// A contract has taken an input.
struct InputUse {
    protocol::Handle handle;
    /// Zero for a contract that is no beacon.
    protocol::DatasetId dataset;
    chain::Address sender;
    std::uint64_t block;
    /// Part of an upload to a scan tier, and so needed for every answer.
    bool is_entry;
};

/// Proven inputs and pads, and what the chain has done with them. Safe to share among threads.
class InputStore {
public:
    /// Whether the chain's state shows that a contract has kept this input. It is asked before one is dropped as
    /// unused, since a node may have withheld the event from an earlier release.
    using IsKeptOnChain = std::function<bool(const protocol::Handle&)>;

    InputStore(Database& database, IsKeptOnChain is_kept_on_chain, std::uint64_t most_loose = 20'000)
        : database_{database}, is_kept_on_chain_{std::move(is_kept_on_chain)}, most_loose_{most_loose} {}

    /// The caller has verified the proof. `loose_from` is the peer of an input that anyone could have sent. Only so
    /// many of those are held until the chain uses them.
    void put(const std::vector<protocol::Handle>& handles, const protocol::InputRequest& request,
             const std::optional<std::string>& loose_from = {});
    /// As put(), once the pad's signatures are checked. Unless the questions are on chain already, it refuses a place
    /// that has had another difference.
    void put_questions(const protocol::Handle& pad, const std::vector<protocol::Handle>& handles,
                       const protocol::QuestionRequest& request, const std::optional<std::string>& loose_from,
                       bool are_on_chain = false);
    /// Whether the account has few enough unused pads for one more to be safe from making room.
    [[nodiscard]] bool has_room_for_pad_of(const chain::Address& account);
    /// Gives the values of a list that is there the further handles of ProvenQuestions.
    void put_proven_questions(const protocol::Handle& list, const std::vector<protocol::Handle>& handles,
                              ByteView difference);
    /// Nothing unless the handle is a question's of either kind. Empty if it has no pad.
    [[nodiscard]] std::optional<Bytes> difference_of(const protocol::Handle& handle);
    [[nodiscard]] std::optional<InputPlace> find(const protocol::Handle& handle);
    [[nodiscard]] fhe::CompactList list(const protocol::Handle& list);
    /// The pad of this question, with it and as many of the pad's others as a request takes. Nothing for any other
    /// handle.
    [[nodiscard]] std::optional<protocol::QuestionRequest> questions_with(const protocol::Handle& handle);
    /// For any other input, the request that brought it. Nothing if it is not there, or came before proofs were kept.
    [[nodiscard]] std::optional<protocol::InputRequest> request_of(const protocol::Handle& handle);

    /// Keeps the input for as long as its dataset, whether it has arrived yet or not.
    static void record_use(Connection& sql, const InputUse& use);
    /// The sender has begun a new upload, so its earlier entries no longer count.
    static void void_entries(Connection& sql, const protocol::DatasetId& dataset, const chain::Address& sender);
    /// One of the sender's entries that count and are not there.
    [[nodiscard]] std::optional<protocol::Handle> lacking_entry(const protocol::DatasetId& dataset,
                                                                const chain::Address& sender);
    /// The questions that the chain has used and that are not there, the newest first.
    [[nodiscard]] std::vector<protocol::Handle> lacking_questions();

    /// Drops inputs that the chain has not used within a week. Read the chain's newest events first, or a used input
    /// could be dropped.
    void expire(std::uint64_t now);
    /// Drops the inputs that this dataset alone has used.
    void drop(const protocol::DatasetId& dataset);
    /// Those whose entries it holds.
    [[nodiscard]] std::vector<chain::Address> contributors_to(const protocol::DatasetId& dataset);
    /// Every list that the contributor has used in the dataset, in whichever upload.
    void drop_entries(const protocol::TableOwner& owner);

private:
    /// Stores the list with what vouches for it, and runs `name` in the same transaction.
    void put_list(const protocol::Handle& id, const fhe::CompactList& list, ByteView evidence,
                  const std::optional<std::string>& loose_from, const std::function<void(Connection&)>& name);
    void make_room_for_loose(ByteView peer);
    /// Keeps the list for good if the chain has. Else drops it, unless its expiry has changed meanwhile.
    void drop_if_unused(const protocol::Handle& list, std::uint64_t expiry);

    Database& database_;
    IsKeptOnChain is_kept_on_chain_;
    std::uint64_t most_loose_;
};

}  // namespace bioeth::coprocessor
