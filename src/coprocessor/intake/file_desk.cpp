#include "coprocessor/intake/file_desk.hpp"

#include "core/number.hpp"
#include "core/temporary_file.hpp"
#include "protocol/routes.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

constexpr std::size_t kLargestLayout = 1 << 20;

Digest digest_in(const http::Request& request) {
    return Digest::parse(request.path.substr(kFilesRoute.size()));
}

/// The first piece is read at once, while a failure can still be the reply.
http::Stream stream_of(std::uint64_t size, const std::function<Bytes(std::uint64_t place)>& piece) {
    return {size, [piece, first = piece(0), place = std::uint64_t{0}]() mutable {
                return place++ == 0 ? std::exchange(first, {}) : piece(place - 1);
            }};
}

}  // namespace

FileDesk::FileDesk(const ChainView& view, FileStore& files, DatasetLedger& ledger, ProofGate& gate,
                   const KeyFolder& keys, DictionaryCheck check_dictionary)
    : view_{view}, files_{files}, ledger_{ledger}, gate_{gate}, check_dictionary_{std::move(check_dictionary)} {
    const auto set = keys.manifest_of(view.key_set).keys;
    key_files_[view.key_set] = keys.manifest_path();
    std::vector wanted{set.public_key};
    for (const auto& [shape, digest] : set.crs) wanted.push_back(digest);
    if (set.batch) wanted.push_back(set.batch->upload_key);
    for (const auto& digest : wanted) key_files_[digest] = keys.path_of(digest);
}

http::Stream FileDesk::get(const http::Request& request) {
    const auto digest = digest_in(request);
    if (const auto key = key_files_.find(digest); key != key_files_.end())
        return stream_of(fs::file_size(key->second), std::bind_front(read_piece, key->second));
    const auto size = files_.size_of(digest);
    if (!size) throw http::StatusError{404, fmt::format("it does not hold the file {}", to_hex(digest))};
    return stream_of(*size, std::bind_front(&FileStore::piece, &files_, digest));
}

std::size_t FileDesk::largest(const DatasetState& dataset, const Digest& digest) {
    if (digest.is_zero()) fail(Reason::file_not_in_manifest);
    if (digest == dataset.dictionary) return kLargestFile;
    if (digest == dataset.layout) return kLargestLayout;
    fail(Reason::file_not_in_manifest);
}

std::size_t FileDesk::admit(const http::Request& request) {
    const auto digest = digest_in(request);
    const auto dataset = view_.read_dataset(DatasetId::parse(request.query));
    const auto limit = largest(dataset, digest);
    if (dataset.stage == Stage::retired) fail(Reason::dataset_retired);
    if (const auto size = files_.size_of(digest)) return *size;
    const auto announced = parse_digits(request.header("content-length")).value_or(limit);
    if (announced <= limit) ledger_.check_room(dataset.standing, announced);
    return limit;
}

void FileDesk::put(const http::Request& request) {
    const auto digest = digest_in(request);
    const auto file = request.spooled->path();
    if (sha256_of_file(file) != digest) fail(Errc::bad_input, "the file does not match its digest");
    const auto dataset = view_.read_dataset(DatasetId::parse(request.query));
    gate_.check_upload(request.peer, dataset.standing, [&] { take(dataset, digest, file); });
}

void FileDesk::take(const DatasetState& dataset, const Digest& digest, const fs::path& file) {
    const auto size = fs::file_size(file);
    const bool is_held = files_.size_of(digest).has_value();
    // A small file may have come in as a layout, which is not checked.
    if (digest == dataset.dictionary && (!is_held || size <= kLargestLayout)) {
        try {
            check_dictionary_(file);
        } catch (const Error& error) {
            std::string cause = error.what();
            if (const auto at = cause.find(file.string()); at != std::string::npos)
                cause.replace(at, file.string().size(), "it");
            fail(Reason::not_a_dictionary, cause);
        }
    }
    ledger_.reserve(dataset.id, dataset.standing, digest, size);
    if (!files_.size_of(digest)) files_.put(digest, file);
}

}  // namespace bioeth::coprocessor
