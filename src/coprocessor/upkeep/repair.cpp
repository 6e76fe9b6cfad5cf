#include "coprocessor/upkeep/repair.hpp"

#include "core/log.hpp"
#include "core/progress.hpp"
#include "core/temporary_file.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

namespace {

/// Starts the copy of an input that came as ProvenQuestions. An InputRequest starts with zeros.
constexpr std::string_view kQuestionCopy = "bioeth-question-v1\n";

/// A peer may not have erased it yet.
void require_may_fetch(const DatasetState& dataset, const TableOwner& owner) {
    if (std::ranges::count(dataset.version.withdrawn, owner.contributor) > 0) fail(Reason::hospital_withdrew);
    if (dataset.is_replaced()) fail(Reason::version_replaced);
}

}  // namespace

std::vector<Digest> Repair::lacking_files(const DatasetState& dataset) const {
    std::vector<Digest> lacking;
    for (const auto& digest : {dataset.layout, dataset.dictionary}) {
        if (!digest.is_zero() && !stores_.files.size_of(digest)) lacking.push_back(digest);
    }
    return lacking;
}

void Repair::fetch_dataset(const DatasetId& dataset, std::uint64_t block, const OnProgress& on_progress) {
    const auto state = view_.read_dataset(dataset, block);
    std::exception_ptr failure;
    const auto attempt = [&](const std::function<void()>& fetch) {
        try {
            fetch();
        } catch (const Error& error) {
            if (error.reason() != Reason::not_held) throw;
            failure = std::current_exception();
        }
    };
    for (const auto& contribution : contributions_to(view_, stores_, state, block)) {
        if (contribution.is_lacking() && !state.is_replaced())
            attempt([&] { fetch_contribution(state, contribution, block, on_progress); });
    }
    for (const auto& digest : lacking_files(state)) attempt([&] { fetch_file(state, digest, on_progress); });
    if (failure) std::rethrow_exception(failure);
}

std::vector<Contribution> Repair::fetch_contributions(const DatasetState& dataset, std::uint64_t block,
                                                      const OnProgress& on_progress) {
    auto all = contributions_to(view_, stores_, dataset, block);
    for (auto& each : all) {
        if (each.is_held) continue;
        fetch_contribution(dataset, each, block, on_progress);
        each.is_held = true;
        each.seen = stores_.rosters.find(each.name, each.owner);
    }
    return all;
}

void Repair::fetch_contribution(const DatasetState& dataset, const Contribution& contribution, std::uint64_t block,
                                const OnProgress& on_progress) {
    const auto& [owner, name, seen, is_held, is_withdrawn] = contribution;
    require_may_fetch(dataset, owner);
    if (view_.table_kinds.contains(dataset.beacon)) {
        fetch_table(dataset, owner, name, view_.deployment.table_shape(dataset.beacon, dataset.id, block), on_progress);
        return;
    }
    if (!seen && SeenRoster::is_its_tag(name)) fetch_roster(owner, name);
    std::uint64_t lists = 0;
    while (const auto handle = stores_.inputs.lacking_entry(owner.dataset, owner.contributor)) {
        stores_.ledger.check_room(dataset.standing, 1);
        fetch_input(*handle);
        ++lists;
        on_progress(lists, lists + 1);
    }
    log_line(fmt::format("fetched the entries of {} from a peer", checksummed(owner.contributor)));
}

SeenRoster Repair::fetch_roster(const TableOwner& owner, const Digest& name) {
    SeenRoster seen;
    peers_.try_each("the roster that " + checksummed(owner.contributor) + " saw", [&](const service::Peers::Ask& ask) {
        seen = SeenRoster::decode(ask(CopyKind::roster, name, 0));
        service::require_right_copy(seen.owner == owner && view_.name_of(seen) == name);
    });
    const auto standing = view_.standing_of(owner.dataset);
    stores_.database->transaction([&](Connection& sql) {
        stores_.ledger.reserve(sql, owner.dataset, standing, name, seen.encode().size());
        RosterStore::put(sql, name, seen);
    });
    return seen;
}

Digest Repair::table_named(const TableOwner& owner, const Digest& name) try {
    if (stores_.ciphertexts.is_sealed(name)) return name;
    const auto seen = stores_.rosters.find(name, owner);
    return seen ? seen->upload : fetch_roster(owner, name).upload;
} catch (const Error& error) {
    if (error.reason() != Reason::not_held) throw;
    // An older upload has no roster. If this one has, no table has its name for a digest.
    return name;
}

Digest Repair::fetch_table(const DatasetState& dataset, const TableOwner& owner, const Digest& name,
                           const TableShape& shape, const OnProgress& on_progress) {
    const auto table = table_named(owner, name);
    if (stores_.ciphertexts.is_sealed(table)) return table;
    require_may_fetch(dataset, owner);
    const auto what = fmt::format("the table of {}", checksummed(owner.contributor));
    const auto terms = uploads_.terms_now(owner, shape);
    SignedTable wanted{owner, table};
    peers_.try_each(what, [&](const service::Peers::Ask& ask) {
        auto index = TableIndex::decode(ask(CopyKind::table_index, table, 0));
        service::require_right_copy(table_digest(view_.deployment.network, owner, index.pieces) == table &&
                                    index.terms == terms);
        wanted.pieces = std::move(index.pieces);
    });
    uploads_.adopt(wanted, shape, [&](std::size_t place) {
        on_progress(place, wanted.pieces.size());
        Bytes piece;
        peers_.try_each(what, [&](const service::Peers::Ask& ask) {
            piece = ask(CopyKind::table_piece, table, place);
            service::require_right_copy(sha256(piece) == wanted.pieces[place]);
        });
        return piece;
    });
    log_line(fmt::format("fetched {} from a peer", what));
    return table;
}

void Repair::take_questions(const Handle& wanted, const QuestionRequest& copy) {
    const auto& network = view_.deployment.network;
    const auto pad = copy.pad.handle(network, view_.key_set);
    const auto handles = copy.handles(network, pad);
    service::require_right_copy(std::ranges::count(handles, wanted) > 0);
    // A handle holds only 168 bits of a hash, too few to rule out a second pad with the same one.
    pads_.check_used(copy.pad);
    stores_.inputs.put_questions(pad, handles, copy, std::nullopt, true);
}

void Repair::take_proven(const Handle& wanted, ByteView copy) {
    const auto& network = view_.deployment.network;
    const bool is_question = text_of(copy).starts_with(kQuestionCopy);
    const auto request = is_question ? ProvenQuestions::decode(copy.subspan(kQuestionCopy.size()))
                                     : ProvenQuestions{InputRequest::decode(copy)};
    const auto& [context, proven] = request.input;
    const auto inputs = input_handles(network, context, proven.list);
    const auto handles = is_question ? question_handles(network, inputs, request.difference) : inputs;
    // The proof is checked for the same reason as a pad's signatures.
    service::require_right_copy(
        std::ranges::count(handles, wanted) > 0 &&
        keys_.crs(context.proof_shape()).verify(keys_.key(), proven, input_binding(network, context)));
    stores_.inputs.put(inputs, request.input);
    if (is_question) stores_.inputs.put_proven_questions(inputs.front(), handles, request.difference);
}

void Repair::fetch_input(const Handle& handle) {
    peers_.try_each("the input " + handle.hex(), [&](const service::Peers::Ask& ask) {
        const auto copy = ask(CopyKind::input, Digest::from(handle), 0);
        text_of(copy).starts_with(kQuestionsFormat) ? take_questions(handle, QuestionRequest::decode(copy))
                                                    : take_proven(handle, copy);
    });
}

InputPlace Repair::place_of(const Handle& input, const OnProgress& on_progress) {
    if (const auto place = stores_.inputs.find(input)) return *place;
    on_progress(0, 0);
    fetch_input(input);
    return stores_.inputs.find(input).value();
}

Bytes Repair::copy_of_input(const Handle& handle) {
    if (const auto questions = stores_.inputs.questions_with(handle)) return questions->encode();
    const auto input = stores_.inputs.request_of(handle);
    if (!input) fail(Reason::not_held, "that input with its proof");
    const auto difference = stores_.inputs.difference_of(handle);
    if (!difference) return input->encode();
    auto copy = to_bytes(bytes_of(kQuestionCopy));
    append(copy, ProvenQuestions{*input, *difference}.encode());
    return copy;
}

void Repair::fetch_file(const DatasetState& dataset, const Digest& digest, const OnProgress& on_progress) {
    const auto largest = FileDesk::largest(dataset, digest);
    std::optional<TemporaryFile> file;
    // Only the whole has a digest on chain, so all pieces come from one peer.
    peers_.try_each("the file " + to_hex(digest), [&](const service::Peers::Ask& ask) {
        file.emplace(spool_folder_);
        Sha256 hash;
        const Stopwatch stopwatch;
        for (std::uint64_t place = 0; file->size() == place * FileStore::kPieceBytes; ++place) {
            on_progress(place, place + 1);
            // A false file shows only at its end, and a trickle must not put that off for hours.
            if (stopwatch.seconds() > 30 + 2 * static_cast<double>(place)) fail(Errc::unreachable, "it is too slow");
            const auto piece = ask(CopyKind::file_piece, digest, place);
            service::require_right_copy(file->size() + piece.size() <= largest);
            stores_.ledger.check_room(dataset.standing, file->size() + piece.size());
            hash.add(piece);
            file->append(piece);
        }
        service::require_right_copy(hash.finish() == digest);
    });
    files_.take(dataset, digest, file.value().path());
    log_line(fmt::format("fetched the file {} from a peer", to_hex(digest)));
}

Bytes Repair::copy(const CopyRequest& request) {
    peers_.require_peer(request);
    const auto& name = request.name;
    if (request.kind == CopyKind::file_piece) return stores_.files.piece(name, request.place);
    if (request.kind == CopyKind::roster) {
        const auto seen = stores_.rosters.find(name);
        if (!seen) fail(Reason::not_held, "that roster");
        return seen->encode();
    }
    if (request.kind == CopyKind::input) return copy_of_input(Handle::from(name));
    const auto owner = stores_.ciphertexts.owner_of(name);
    auto pieces = stores_.ciphertexts.sealed_rows(name);
    if (!owner || !pieces) fail(Reason::not_held, "that table");
    const SignedTable table{*owner, name, std::move(*pieces)};
    if (request.kind == CopyKind::table_index) return TableIndex{table.pieces, uploads_.terms_of(table)}.encode();
    if (request.place >= table.pieces.size()) fail(Errc::bad_input, "the table has no piece {}", request.place);
    return uploads_.piece_of(table, request.place);
}

}  // namespace bioeth::coprocessor
