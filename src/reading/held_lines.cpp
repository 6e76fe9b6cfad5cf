#include "reading/held_lines.hpp"

#include <algorithm>

namespace bioeth::reading {
namespace {

constexpr std::size_t kHeldBlockSize = 1 << 16;

}  // namespace

void HeldLines::add(std::uint64_t number, std::string_view text) {
    if (blocks_.empty() || blocks_.back().size() + text.size() >= blocks_.back().capacity()) {
        blocks_.emplace_back().reserve(std::max(kHeldBlockSize, text.size() + 1));
    }
    blocks_.back().append(text).push_back('\0');
    numbers_.push_back(number);
}

std::optional<std::string_view> HeldLines::next() {
    if (line_ == size()) return std::nullopt;
    if (offset_ == blocks_[block_].size()) {
        ++block_;
        offset_ = 0;
    }
    const std::string_view text{blocks_[block_].c_str() + offset_};
    offset_ += text.size() + 1;
    ++line_;
    return text;
}

}  // namespace bioeth::reading
