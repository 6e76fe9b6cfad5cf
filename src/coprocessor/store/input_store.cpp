#include "coprocessor/store/input_store.hpp"

#include "coprocessor/store/ciphertext_store.hpp"
#include "coprocessor/store/dataset_ledger.hpp"
#include "core/clock.hpp"
#include "core/log.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

constexpr std::uint64_t kUnusedSeconds = 7 * 86'400;
/// Long enough for a transaction to be mined, confirmed and read.
constexpr std::uint64_t kLooseSeconds = 3600;
/// Of one account's unused pads: 64 MB of their pieces.
constexpr std::uint64_t kMostKeptWeight = 2000;
constexpr std::string_view kStoredProof = "(address,address,bytes32,bool,bytes,bytes)";

const std::string kWeight = "CAST(COALESCE(SUM(weight), 0) AS BIGINT)";

enum class InputRole { other, held_entry, lacking_entry };

/// A list counts once more for each 32 kB of its evidence.
std::uint64_t weight_of(ByteView evidence) {
    return 1 + evidence.size() / 32'000;
}

Bytes encode_proof(const InputRequest& request) {
    const auto& context = request.context;
    Bytes types;
    for (const auto type : context.types) types.push_back(static_cast<std::uint8_t>(type));
    return chain::abi_encode(
        kStoredProof, {context.contract, context.user, context.dataset, context.lookup, types, request.proven.proof});
}

void delete_list(Connection& sql, ByteView list) {
    sql.run("DELETE FROM input_lists WHERE id = $1", {list});
    for (const std::string table : {"inputs", "input_proofs", "loose_inputs", "kept_pads", "questions"})
        sql.run("DELETE FROM " + table + " WHERE list = $1", {list});
}

/// Its entries then count as lacking.
void lose_list(Connection& sql, ByteView list) {
    sql.run(
        "UPDATE used_inputs SET role = $3 WHERE role = $2 AND handle IN (SELECT handle FROM inputs WHERE list = $1)",
        {list, InputRole::held_entry, InputRole::lacking_entry});
    delete_list(sql, list);
}

void keep_for_good(Connection& sql, ByteView list) {
    sql.run("UPDATE input_lists SET expires = 0 WHERE id = $1 AND expires > 0", {list});
    for (const std::string table : {"loose_inputs", "kept_pads"})
        sql.run("DELETE FROM " + table + " WHERE list = $1", {list});
}

/// Keeps the list for good if the chain has used it, and charges the datasets whose entries it holds.
void keep_if_used(Connection& sql, ByteView list) {
    const std::string of_list = " handle IN (SELECT handle FROM inputs WHERE list = $1)";
    if (sql.run("SELECT role FROM used_inputs WHERE" + of_list + " LIMIT 1", {list}).empty()) return;
    keep_for_good(sql, list);
    for (const auto& row :
         sql.run("UPDATE used_inputs SET role = $2 WHERE role = $3 AND" + of_list + " RETURNING dataset",
                 {list, InputRole::held_entry, InputRole::lacking_entry})) {
        const auto size = sql.run("SELECT CAST(LENGTH(data) AS BIGINT) FROM input_lists WHERE id = $1", {list});
        DatasetLedger::note_item(sql, DatasetId::from(row[0]), Digest::from(list), number_in(size));
    }
}

/// It is attested anew, so its hour and its week start anew.
void renew(Connection& sql, const Handle& list) {
    sql.run("UPDATE loose_inputs SET arrived = $2 WHERE list = $1", {list, unix_time()});
    sql.run("UPDATE input_lists SET expires = $2 WHERE id = $1 AND expires > 0", {list, unix_time() + kUnusedSeconds});
}

void name_value(Connection& sql, const Handle& list, const Handle& handle, std::uint64_t first_digit) {
    sql.run("INSERT INTO inputs VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", {handle, list, first_digit});
}

void note_difference(Connection& sql, const Handle& list, const Handle& question, ByteView difference) {
    sql.run("INSERT INTO questions VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", {question, list, difference});
}

/// With its list's id. Empty if the input is not there, or came before proofs were kept.
Rows evidence_for(Database& database, const Handle& handle) {
    return database.run("SELECT list, data FROM input_proofs WHERE list = (SELECT list FROM inputs WHERE handle = $1)",
                        {handle});
}

void name_values(Connection& sql, const Handle& list, const std::vector<Handle>& handles) {
    std::uint64_t first_digit = 0;
    for (const auto& handle : handles) {
        name_value(sql, list, handle, first_digit);
        first_digit += fhe::digits_for(bits_of(type_of(handle)));
    }
    keep_if_used(sql, list);
}

}  // namespace

void InputStore::drop_if_unused(const Handle& list, std::uint64_t expiry) {
    const bool is_kept = is_kept_on_chain_(list);
    if (is_kept)
        log_line(fmt::format("the chain has used the input {}, though no event said so; it is kept", list.hex()));
    database_.transaction([&](Connection& sql) {
        if (is_kept) return keep_for_good(sql, list);
        if (!sql.run("SELECT id FROM input_lists WHERE id = $1 AND expires = $2", {list, expiry}).empty())
            delete_list(sql, list);
    });
}

void InputStore::make_room_for_loose(ByteView peer) {
    const auto oldest = [&](const std::string& condition, const Parameter& value) {
        return database_.run("SELECT list, expires FROM loose_inputs JOIN input_lists ON id = list WHERE " + condition +
                                 " ORDER BY arrived LIMIT 1",
                             {value});
    };
    while (number_in(database_.run("SELECT " + kWeight + " FROM loose_inputs")) >= most_loose_) {
        auto victim = oldest("arrived < $1", unix_time() - kLooseSeconds);
        if (victim.empty()) {
            // All are young, so a peer that holds far more than this one gives way.
            const auto largest =
                database_.run("SELECT " + kWeight + ", peer FROM loose_inputs GROUP BY peer ORDER BY 1 DESC LIMIT 1");
            const auto own =
                number_in(database_.run("SELECT " + kWeight + " FROM loose_inputs WHERE peer = $1", {peer}));
            if (!largest.empty() && number_in(largest) >= 2 * (own + 1)) victim = oldest("peer = $1", largest[0][1]);
        }
        if (victim.empty()) fail(Reason::rate_limited, "unused inputs");
        drop_if_unused(Handle::from(victim[0][0]), from_big_endian(victim[0][1]));
    }
}

void InputStore::put_list(const Handle& id, const fhe::CompactList& list, ByteView evidence,
                          const std::optional<std::string>& loose_from, const std::function<void(Connection&)>& name) {
    const std::string is_there = "SELECT expires FROM input_lists WHERE id = $1";
    const auto data = list.bytes();
    // Outside the transaction, since it asks the chain. So the bound can be passed by the requests that run at once.
    if (loose_from && database_.run(is_there, {id}).empty()) make_room_for_loose(bytes_of(*loose_from));
    database_.transaction([&](Connection& sql) {
        if (!loose_from) {
            sql.run("DELETE FROM loose_inputs WHERE list = $1", {id});
        } else if (sql.run(is_there, {id}).empty()) {
            sql.run("INSERT INTO loose_inputs VALUES ($1, $2, $3, $4)",
                    {id, unix_time(), bytes_of(*loose_from), weight_of(evidence)});
        }
        sql.run("INSERT INTO input_lists (id, digest, data, expires) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                {id, sha256(data), data, unix_time() + kUnusedSeconds});
        renew(sql, id);
        sql.run("INSERT INTO input_proofs VALUES ($1, $2) ON CONFLICT DO NOTHING", {id, evidence});
        name(sql);
    });
}

void InputStore::put(const std::vector<Handle>& handles, const InputRequest& request,
                     const std::optional<std::string>& loose_from) {
    put_list(handles.front(), request.proven.list, encode_proof(request), loose_from,
             [&](Connection& sql) { name_values(sql, handles.front(), handles); });
}

void InputStore::put_questions(const Handle& pad, const std::vector<Handle>& handles, const QuestionRequest& request,
                               const std::optional<std::string>& loose_from, bool are_on_chain) {
    const auto evidence = request.pad.encode();
    put_list(pad, fhe::sum_of_pieces(request.pad.pieces), evidence, loose_from, [&](Connection& sql) {
        if (!loose_from && !are_on_chain) {
            sql.run("INSERT INTO kept_pads VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                    {pad, request.pad.terms.account, weight_of(evidence)});
        }
        std::map<std::uint64_t, Handle> spent;
        for (const auto& row : sql.run("SELECT first_digit, handle FROM inputs WHERE list = $1", {pad}))
            spent[from_big_endian(row[0])] = Handle::from(row[1]);
        for (std::size_t i = 0; i < handles.size(); ++i) {
            const auto& question = request.questions.at(i);
            const auto first_digit = question.place * question.digits();
            // Two differences from one place would show how their questions differ.
            if (spent.try_emplace(first_digit, handles[i]).first->second != handles[i] && !are_on_chain)
                fail(Reason::pad_refused, fmt::format("its place {} is spent", question.place));
            name_value(sql, pad, handles[i], first_digit);
            note_difference(sql, pad, handles[i], question.difference);
        }
        keep_if_used(sql, pad);
    });
}

bool InputStore::has_room_for_pad_of(const chain::Address& account) {
    return number_in(database_.run("SELECT " + kWeight + " FROM kept_pads WHERE account = $1", {account})) <
           kMostKeptWeight;
}

void InputStore::put_proven_questions(const Handle& list, const std::vector<Handle>& handles, ByteView difference) {
    database_.transaction([&](Connection& sql) {
        for (const auto& handle : handles) note_difference(sql, list, handle, difference);
        name_values(sql, list, handles);
    });
}

std::optional<Bytes> InputStore::difference_of(const Handle& handle) {
    const auto rows = database_.run("SELECT difference FROM questions WHERE handle = $1", {handle});
    return rows.empty() ? std::nullopt : std::optional{rows[0][0]};
}

std::optional<InputPlace> InputStore::find(const Handle& handle) {
    const auto rows = database_.run("SELECT list, first_digit FROM inputs WHERE handle = $1", {handle});
    if (rows.empty()) return std::nullopt;
    return InputPlace{Handle::from(rows[0][0]), from_big_endian(rows[0][1])};
}

fhe::CompactList InputStore::list(const Handle& list) {
    auto rows = database_.run("SELECT digest, data FROM input_lists WHERE id = $1", {list});
    if (rows.empty()) fail(Errc::internal, "the input {} has gone from the database", list.hex());
    if (!is_intact(rows[0])) {
        // It is then fetched from a peer.
        database_.transaction([&](Connection& sql) { lose_list(sql, list); });
        fail_damaged("an input");
    }
    const auto& data = rows[0][1];
    return fhe::CompactList::parse(data, data.size() / sizeof(fhe::Word) - fhe::kRingSize);
}

std::optional<QuestionRequest> InputStore::questions_with(const Handle& handle) {
    const auto rows = evidence_for(database_, handle);
    if (rows.empty() || !text_of(rows[0][1]).starts_with(kPadFormat)) return std::nullopt;
    QuestionRequest request{SignedPad::decode(rows[0][1]), {}};
    for (const auto& row :
         database_.run("SELECT first_digit, difference FROM inputs JOIN questions ON questions.handle = inputs.handle"
                       " WHERE inputs.list = $1 ORDER BY inputs.handle <> $2 LIMIT $3",
                       {rows[0][0], handle, kMostQuestionsOnPad})) {
        auto& question = request.questions.emplace_back(PadQuestion{0, row[1]});
        question.place = from_big_endian(row[0]) / question.digits();
    }
    return request;
}

std::optional<InputRequest> InputStore::request_of(const Handle& handle) {
    const auto rows = evidence_for(database_, handle);
    if (rows.empty()) return std::nullopt;
    const auto fields = fields_of(kStoredProof, rows[0][1]);
    InputContext context{fields[0].as<chain::Address>(), fields[1].as<chain::Address>(), fields[2].as<DatasetId>(),
                         fields[3].flag()};
    for (const auto type : fields[4].bytes()) context.types.push_back(static_cast<ValueType>(type));
    return InputRequest{context, {list(Handle::from(rows[0][0])), fields[5].bytes()}};
}

void InputStore::record_use(Connection& sql, const InputUse& use) {
    sql.run(
        "INSERT INTO used_inputs VALUES ($1, $2, $3, $4, $5)"
        " ON CONFLICT (handle, dataset) DO UPDATE SET role = $5 WHERE used_inputs.role < $5",
        {use.handle, use.dataset, use.sender, use.block, use.is_entry ? InputRole::lacking_entry : InputRole::other});
    for (const auto& row : sql.run("SELECT list FROM inputs WHERE handle = $1", {use.handle}))
        keep_if_used(sql, row[0]);
}

void InputStore::void_entries(Connection& sql, const DatasetId& dataset, const chain::Address& sender) {
    sql.run("UPDATE used_inputs SET role = $3 WHERE dataset = $1 AND role > $3 AND sender = $2",
            {dataset, sender, InputRole::other});
}

std::optional<Handle> InputStore::lacking_entry(const DatasetId& dataset, const chain::Address& sender) {
    const auto rows =
        database_.run("SELECT handle FROM used_inputs WHERE dataset = $1 AND role = $3 AND sender = $2 LIMIT 1",
                      {dataset, sender, InputRole::lacking_entry});
    return rows.empty() ? std::nullopt : std::optional{Handle::from(rows[0][0])};
}

std::vector<Handle> InputStore::lacking_questions() {
    std::vector<Handle> handles;
    for (const auto& row : database_.run(
             "SELECT handle FROM used_inputs WHERE role = $1"
             " AND dataset NOT IN (SELECT id FROM datasets WHERE is_dropped = 1)"
             " AND NOT EXISTS (SELECT list FROM inputs WHERE inputs.handle = used_inputs.handle) ORDER BY block DESC",
             {InputRole::other}))
        handles.push_back(Handle::from(row[0]));
    // A question is first in its list. The contracts take a lookup's answer as an input too, in second place.
    std::erase_if(handles, [](const Handle& handle) { return place_in_list(handle) != 0; });
    return handles;
}

void InputStore::expire(std::uint64_t now) {
    for (const auto& row : database_.run("SELECT id, expires FROM input_lists WHERE expires BETWEEN 1 AND $1", {now}))
        drop_if_unused(Handle::from(row[0]), from_big_endian(row[1]));
}

std::vector<chain::Address> InputStore::contributors_to(const DatasetId& dataset) {
    std::vector<chain::Address> senders;
    for (const auto& row : database_.run("SELECT DISTINCT sender FROM used_inputs WHERE dataset = $1 AND role = $2",
                                         {dataset, InputRole::held_entry}))
        senders.push_back(chain::Address::from(row[0]));
    return senders;
}

void InputStore::drop_entries(const TableOwner& owner) {
    database_.transaction([&](Connection& sql) {
        for (const auto& row :
             sql.run("SELECT DISTINCT list FROM inputs JOIN used_inputs ON used_inputs.handle = inputs.handle"
                     " WHERE dataset = $1 AND sender = $2",
                     {owner.dataset, owner.contributor})) {
            lose_list(sql, row[0]);
            DatasetLedger::release(sql, Digest::from(row[0]));
        }
        // Or a coprocessor that joins would take those of an earlier upload for questions, and fetch them.
        sql.run("DELETE FROM used_inputs WHERE dataset = $1 AND sender = $2 AND role = $3",
                {owner.dataset, owner.contributor, InputRole::other});
    });
}

void InputStore::drop(const DatasetId& dataset) {
    const std::string uses = " FROM inputs JOIN used_inputs ON used_inputs.handle = inputs.handle WHERE ";
    database_.transaction([&](Connection& sql) {
        for (const auto& row : sql.run("SELECT DISTINCT list" + uses + "dataset = $1", {dataset})) {
            const auto others =
                sql.run("SELECT list" + uses +
                            "list = $1 AND dataset <> $2"
                            " AND dataset NOT IN (SELECT id FROM datasets WHERE is_dropped = 1) LIMIT 1",
                        {row[0], dataset});
            if (others.empty()) delete_list(sql, row[0]);
        }
        // Should the dataset come back to life, these are what it needs from the peers.
        sql.run(
            "UPDATE used_inputs SET role = $3 WHERE dataset = $1 AND role = $2"
            " AND NOT EXISTS (SELECT list FROM inputs WHERE inputs.handle = used_inputs.handle)",
            {dataset, InputRole::held_entry, InputRole::lacking_entry});
    });
}

}  // namespace bioeth::coprocessor
