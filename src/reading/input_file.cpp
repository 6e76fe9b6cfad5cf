#include "reading/input_file.hpp"

#include <fcntl.h>
#include <htslib/hfile.h>
#include <htslib/hts.h>
#include <sys/stat.h>

#include "reading/limits.hpp"

namespace bioeth::reading {
namespace {

constexpr std::size_t kPieceSize = 1 << 16;

/// Why a file with these first bytes cannot be read, or nothing if it may be readable.
std::optional<std::string_view> unreadable_kind(std::string_view start, const htsFormat& format) {
    if (start.starts_with("\xd0\xcf\x11\xe0")) return "is an old or encrypted Excel file; save it as .xlsx or CSV";
    if (format.compression != no_compression && format.compression != gzip && format.compression != bgzf) {
        return "is neither plain nor compressed with gzip or bgzip; unpack it first";
    }
    if (format.format == bcf && format.version.major != 2) return "is BCF 1, which is obsolete; convert it to VCF";
    return std::nullopt;
}

}  // namespace

void silence_htslib() {
    [[maybe_unused]] static const bool silenced = (hts_set_log_level(HTS_LOG_OFF), true);
}

std::string local_path(const fs::path& path) {
    std::error_code problem;
    if (!fs::is_regular_file(path, problem)) {
        fail(Errc::bad_input, "cannot open {}: {}", path.string(), problem ? problem.message() : "not a plain file");
    }
    return fs::absolute(path).string();
}

bool is_fresh_index(const fs::path& index, const fs::path& file) {
    std::error_code problem;
    return fs::is_regular_file(index, problem) && fs::last_write_time(index) >= fs::last_write_time(file);
}

InputFile::InputFile(const fs::path& path) : path_{path}, name_{path == "-" ? "standard input" : path.string()} {
    const auto file = path == "-" ? Descriptor{fcntl(0, F_DUPFD_CLOEXEC, 0)} : Descriptor::open(path, O_RDONLY);
    struct stat status {};
    if (fstat(file.get(), &status) != 0) fail(Errc::bad_input, "cannot read {}", name_);
    if (S_ISDIR(status.st_mode)) fail(Errc::bad_input, "{} is a folder, not a file", name_);
    if (S_ISREG(status.st_mode) && path != "-") size_ = status.st_size;
    start(file);
}

InputFile::InputFile(const Descriptor& pipe, std::string name) : name_{std::move(name)} {
    start(pipe);
}

void InputFile::start(const Descriptor& file) {
    silence_htslib();
    Owned<hFILE, hclose_abruptly> raw{hdopen(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "r")};
    std::array<char, 4> first{};
    htsFormat detected{};
    if (!raw || hpeek(raw.get(), first.data(), first.size()) < 0 || hts_detect_format(raw.get(), &detected) < 0) {
        fail_damaged();
    }
    const std::string_view magic{first.data(), first.size()};
    if (const auto why = unreadable_kind(magic, detected)) fail(Errc::bad_input, "{} {}", name_, *why);

    if (detected.format == htsExactFormat::bcf) format_ = Format::bcf;
    if (magic == "PK\x03\x04") format_ = Format::workbook;
    if (magic.starts_with("\x6c\x1b")) format_ = Format::plink;
    stream_.reset(bgzf_hopen(raw.get(), "r"));
    if (!stream_) fail_damaged();
    std::ignore = raw.release();
    if (can_seek() && bgzf_check_EOF(stream_.get()) != 1) fail_damaged();
}

void InputFile::fail_damaged() const {
    fail(Errc::bad_input, "{} is truncated or damaged; copy or compress it again", name_);
}

void InputFile::require_clean_end() const {
    // A file's end marker was checked on opening; a pipe's can be only now.
    const bool cut_between_blocks = is_bgzip() && !can_seek() && !stream_->last_block_eof;
    if (cut_between_blocks || stream_->errcode != 0 || !decoder_.is_whole()) fail_damaged();
}

BGZF* InputFile::stream_at_record() {
    constexpr int kEnd = -1;
    const int next = stretches_ && !enter_stretch() ? kEnd : bgzf_peek(stream_.get());
    if (next < kEnd) fail_damaged();
    if (next != kEnd) return stream_.get();
    require_clean_end();
    return nullptr;
}

void InputFile::narrow_to(const std::vector<Stretch>& stretches) {
    stretches_.emplace(stretches.begin(), stretches.end());
    peeked_ = false;
    if (!stretches.empty() && bgzf_seek(stream_.get(), static_cast<std::int64_t>(stretches[0].start), SEEK_SET) < 0) {
        fail_damaged();
    }
}

bool InputFile::enter_stretch() {
    while (!stretches_->empty() && static_cast<std::uint64_t>(bgzf_tell(stream_.get())) >= stretches_->front().end) {
        stretches_->pop_front();
        if (stretches_->empty()) break;
        if (bgzf_seek(stream_.get(), static_cast<std::int64_t>(stretches_->front().start), SEEK_SET) < 0)
            fail_damaged();
    }
    return !stretches_->empty();
}

bool InputFile::ends_at(std::uint64_t offset) {
    char next = 0;
    return offset >> 16 <= size() && bgzf_seek(stream_.get(), static_cast<std::int64_t>(offset), SEEK_SET) == 0 &&
           bgzf_read(stream_.get(), &next, 1) == 0;
}

std::size_t InputFile::next_piece_size() {
    if (!stretches_) return kPieceSize;
    if (!enter_stretch()) return 0;
    // Stay within one block, so as never to pass the stretch's end. One byte loads a block.
    const auto here = static_cast<std::uint64_t>(bgzf_tell(stream_.get()));
    const auto end = stretches_->front().end;
    return here >> 16 == end >> 16 ? end - here : std::max(1, stream_->block_length - stream_->block_offset);
}

std::string_view InputFile::read_piece() {
    piece_.resize(next_piece_size());
    const auto got = bgzf_read(stream_.get(), piece_.data(), piece_.size());
    if (got < 0) fail_damaged();
    piece_.resize(static_cast<std::size_t>(got));
    if (piece_.empty()) require_clean_end();
    return piece_;
}

std::string_view InputFile::peek_text() {
    std::ignore = read_text();
    peeked_ = true;
    return piece_;
}

std::string_view InputFile::read_text() {
    if (std::exchange(peeked_, false)) return piece_;
    do {
        if (read_piece().empty()) break;
        if (format_ != Format::text || !decoder_.decode(piece_)) {
            fail(Errc::bad_input, "{} is not text, or is damaged; if it is text, save it as UTF-8", name_);
        }
    } while (piece_.empty());
    return piece_;
}

std::string InputFile::read_bytes(std::size_t limit) {
    std::string bytes;
    while (!read_piece().empty()) {
        if (bytes.size() + piece_.size() > limit) {
            fail(Errc::bad_input, "{} exceeds the limit of {} MiB", name_, limit / limits::kMebibyte);
        }
        bytes += piece_;
    }
    return bytes;
}

}  // namespace bioeth::reading
