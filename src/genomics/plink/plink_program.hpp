#pragma once

#include <functional>
#include <thread>

#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

// PLINK 2 runs as a child process, found as `plink2` on the PATH. Every failure is Errc::bad_input.

/// Unpacks a .zst file of sites.
void unpack_with_plink(const fs::path& packed, const fs::path& unpacked);

/// Has plink2 decode some rows of a .bed or .pgen. It is given stand-ins for the set's other files, so it sees no
/// sample name, and none of its rules on chromosomes, sex or order can change a call. Genotypes come back through a
/// pipe, and never touch the disk.
class PlinkDecoder {
public:
    PlinkDecoder(const fs::path& genotypes, std::size_t samples, std::string build);
    PlinkDecoder(const PlinkDecoder&) = delete;
    PlinkDecoder& operator=(const PlinkDecoder&) = delete;

    /// Call it for each of the set's rows, in order, and then start().
    void describe_row(std::size_t alts, bool wanted);
    void start();
    /// Moves to the next wanted row, which is the set's `number`th, from 1. Only its calls and INFO mean anything.
    [[nodiscard]] VariantFile& advance_to(std::uint64_t number);
    /// After the last row: fails unless plink2 found the set sound.
    void finish();

private:
    void flush_rows();
    /// Runs `read`, and gives plink2's own complaint, if it has one, in place of ours about its broken output.
    void explaining(const std::function<void()>& read);

    fs::path genotypes_;
    std::size_t samples_;
    std::string build_;
    TemporaryDirectory folder_;
    Descriptor sites_;
    std::string unwritten_;
    std::uint64_t rows_ = 0;
    int status_ = 0;
    std::jthread waiter_;
    /// Declared last: closing it is what makes plink2, and so `waiter_`, end early.
    std::unique_ptr<VariantFile> output_;
};

}  // namespace bioeth::genomics
