#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace bioeth::genomics {

/// A call as it is written. It has two places, in the order of GT, and each set of places takes two bits.
struct WrittenCall {
    static constexpr unsigned kBoth = 3;
    static constexpr unsigned kAltShift = 2;
    static constexpr unsigned kDotShift = 4;
    static constexpr unsigned kHaploid = 1 << 6;
    /// It has two different alleles.
    static constexpr unsigned kMixed = 1 << 7;

    /// It has no default, since only then does the library copy a row of them in one piece.
    std::uint8_t bits;

    [[nodiscard]] unsigned read() const { return bits & kBoth; }
    /// The places that have any ALT.
    [[nodiscard]] unsigned alts() const { return bits >> kAltShift & kBoth; }
    [[nodiscard]] unsigned dots() const { return bits >> kDotShift & kBoth; }
    [[nodiscard]] bool has(unsigned flag) const { return (bits & flag) != 0; }
    void add(unsigned more) { bits = static_cast<std::uint8_t>(bits | more); }
};

/// The genotypes of one record. Samples are numbered by column.
struct Calls {
    struct Copy {
        std::uint32_t sample;
        /// REF is 0.
        std::uint32_t allele;
    };
    /// How much of the calls is listed. Most have no ALT, and their alleles are seldom needed.
    enum class Detail : std::uint8_t {
        alts,
        /// Every allele and dot of the calls that have an ALT.
        carriers,
        all
    };
    /// The allele that GT writes as ".".
    static constexpr std::uint32_t kDot = 0xffffffff;

    Detail detail = Detail::alts;
    /// In the order of the samples. A call that is listed in full is in the order of its GT.
    std::vector<Copy> copies;
    /// The samples of whom no allele is called.
    std::vector<std::uint32_t> uncalled;
    /// By sample: 1 if GT has a bar. It holds only for the calls that are listed in full.
    std::vector<std::uint8_t> is_phased;
    /// By sample, unless only the ALTs are listed.
    std::vector<WrittenCall> written;
    /// Everything that any of them has.
    WrittenCall any{};

    /// Starts a record. A sample whose call is not added has 0/0.
    void begin(std::size_t samples, Detail wanted) {
        detail = wanted;
        copies.clear();
        uncalled.clear();
        if (detail == Detail::alts) return;
        any = {};
        is_phased.resize(samples);
        written.resize(samples);
        for (auto& call : written) call.bits = WrittenCall::kBoth;
    }

    /// As one word, since a processor stalls on copying a pair that it has just written half by half.
    [[gnu::always_inline]] void add(std::uint32_t sample, std::uint32_t allele) {
        const auto copy = std::bit_cast<Copy>(std::uint64_t{allele} << 32 | sample);
        copies.push_back(copy);
    }
    /// Ends a call whose every allele and dot was added, from copies[first] on.
    void end_call(std::size_t first);

    /// A faster way to add and end a call of two alleles, of which the second may be a dot.
    [[gnu::always_inline]] void add_pair(std::uint32_t sample, std::uint32_t first, std::uint32_t second,
                                         bool has_bar) {
        if (detail == Detail::alts) {
            // With no branch on which of them is REF, which nothing could predict.
            const auto other = second == kDot ? 0 : second;
            if ((first | other) != 0) add(sample, std::max(first, other));
            if (std::min(first, other) != 0) add(sample, std::min(first, other));
            return;
        }
        const bool is_mixed = first != second && second != kDot;
        const auto bits = bits_of(first, 1) | bits_of(second, 2) | (is_mixed ? WrittenCall::kMixed : 0);
        if (!keeps(sample, bits)) return;
        add(sample, first);
        add(sample, second);
        is_phased[sample] = has_bar ? 1 : 0;
    }

    /// The same for a call of one allele.
    [[gnu::always_inline]] void add_single(std::uint32_t sample, std::uint32_t allele) {
        if (detail == Detail::alts) {
            if (allele != 0) add(sample, allele);
        } else if (keeps(sample, bits_of(allele, 1) | WrittenCall::kHaploid)) {
            add(sample, allele);
            is_phased[sample] = 0;
        }
    }

private:
    [[nodiscard]] static unsigned bits_of(std::uint32_t allele, unsigned place) {
        if (allele == kDot) return place << WrittenCall::kDotShift;
        return place | (allele != 0 ? place : 0) << WrittenCall::kAltShift;
    }

    /// Notes how a call is written. True if it is to be listed too.
    bool keeps(std::uint32_t sample, unsigned bits) {
        const WrittenCall call{static_cast<std::uint8_t>(bits)};
        written[sample] = call;
        any.add(bits);
        return call.alts() != 0 || detail == Detail::all;
    }
};

}  // namespace bioeth::genomics
