#pragma once

#include <htslib/bgzf.h>

#include <deque>
#include <optional>

#include "core/files.hpp"
#include "core/owned.hpp"
#include "reading/encoding.hpp"

namespace bioeth::reading {

/// Part of a bgzip file, between two of its virtual offsets.
struct Stretch {
    std::uint64_t start;
    std::uint64_t end;

    auto operator<=>(const Stretch&) const = default;
};

/// A user's file, known by its content and never by its extension. gzip and bgzip are undone, and a compressed file
/// that is cut short is refused. htslib gets only a descriptor, so no name or content can make it fetch a URL.
/// Every failure is Errc::bad_input.
class InputFile {
public:
    enum class Format { text, bcf, workbook, plink };

    /// "-" is standard input.
    explicit InputFile(const fs::path& path);
    /// `name` is for messages.
    InputFile(const Descriptor& pipe, std::string name);

    /// For messages.
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] Format format() const { return format_; }
    /// False for a pipe.
    [[nodiscard]] bool can_reopen() const { return size_.has_value(); }
    /// Whether an index can point into the file.
    [[nodiscard]] bool can_seek() const { return can_reopen() && is_bgzip(); }
    /// As stored. Only for a file that can be reopened.
    [[nodiscard]] std::uint64_t size() const { return size_.value(); }

    /// The start of the text, which read_text() will still give.
    [[nodiscard]] std::string_view peek_text();
    /// The next piece of text, as TextDecoder leaves it, or nothing at the end. Valid until the next call.
    [[nodiscard]] std::string_view read_text();
    /// The next piece, not decoded, or nothing at the end. Valid until the next call.
    [[nodiscard]] std::string_view read_piece();
    /// All the bytes, not decoded.
    [[nodiscard]] std::string read_bytes(std::size_t limit);

    /// For htslib to read one binary record from, or null after the last. Not together with the calls above.
    [[nodiscard]] BGZF* stream_at_record();

    /// From now on, reads these stretches alone. They must be in order and apart.
    void narrow_to(const std::vector<Stretch>& stretches);
    /// Whether `offset` is where the data ends. Moves the file's position.
    [[nodiscard]] bool ends_at(std::uint64_t offset);

    [[noreturn]] void fail_damaged() const;

private:
    void start(const Descriptor& file);
    [[nodiscard]] bool is_bgzip() const { return stream_->is_compressed && !stream_->is_gzip; }
    /// Moves on to the next stretch if one is finished. False after the last.
    [[nodiscard]] bool enter_stretch();
    /// How much to take from `stream_` next.
    [[nodiscard]] std::size_t next_piece_size();
    void require_clean_end() const;

    fs::path path_;
    std::string name_;
    Format format_ = Format::text;
    std::optional<std::uint64_t> size_;
    Owned<BGZF, bgzf_close> stream_;
    std::optional<std::deque<Stretch>> stretches_;
    TextDecoder decoder_;
    std::string piece_;
    bool peeked_ = false;
};

/// htslib's own messages can name samples, and ours name the cause.
void silence_htslib();

/// The path of an existing plain file in a form that htslib cannot take for a URL.
[[nodiscard]] std::string local_path(const fs::path& path);

/// Whether `index` exists and is no older than `file`.
[[nodiscard]] bool is_fresh_index(const fs::path& index, const fs::path& file);

}  // namespace bioeth::reading
