#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

namespace bioeth::reading {

/// Numbered lines that can be gone through many times, in little more memory than their text takes.
class HeldLines {
public:
    /// `text` may hold line ends, but no zero byte.
    void add(std::uint64_t number, std::string_view text);
    [[nodiscard]] std::size_t size() const { return numbers_.size(); }

    void rewind() { line_ = block_ = offset_ = 0; }
    /// Nothing after the last.
    [[nodiscard]] std::optional<std::string_view> next();
    /// Of the line last given.
    [[nodiscard]] std::uint64_t number() const { return numbers_[line_ - 1]; }

private:
    /// Whole lines, each ended by a zero byte. One string would need thrice the room as it grew.
    std::deque<std::string> blocks_;
    std::deque<std::uint64_t> numbers_;
    // Where the next line is.
    std::size_t line_ = 0;
    std::size_t block_ = 0;
    std::size_t offset_ = 0;
};

}  // namespace bioeth::reading
