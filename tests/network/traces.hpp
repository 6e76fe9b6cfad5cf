#pragma once

#include <bit>
#include <cstring>
#include <set>

#include "coprocessor/store/database.hpp"
#include "core/files.hpp"

namespace bioeth::test {

/// Samples of stored ciphertexts, by which any 48 bytes of them in a row are known again.
class Traces {
public:
    /// Of the first column of each row.
    explicit Traces(const coprocessor::Rows& rows) {
        for (const auto& row : rows) {
            for (std::size_t at = 0; at + sizeof(Sample) <= row[0].size(); at += 32) {
                // Zeros and other dull runs are found anywhere.
                if (const auto sample = sample_at(row[0], at); std::popcount(sample.first) > 16)
                    samples_.insert(sample);
            }
        }
        for (const auto& sample : samples_) may_start_[sample.first % kHints] = true;
    }

    [[nodiscard]] bool empty() const { return samples_.empty(); }

    /// The files beside `database` whose names begin with its own, and that hold any.
    [[nodiscard]] std::vector<std::string> found_beside(const fs::path& database) const {
        std::vector<std::string> found;
        for (const auto& file : fs::directory_iterator{database.parent_path()}) {
            const auto name = file.path().filename().string();
            if (name.starts_with(database.filename().string()) && are_in(read_file(file))) found.push_back(name);
        }
        return found;
    }

    [[nodiscard]] bool are_in(ByteView bytes) const {
        for (std::size_t at = 0; at + sizeof(Sample) <= bytes.size(); ++at) {
            if (const auto sample = sample_at(bytes, at);
                may_start_[sample.first % kHints] && samples_.contains(sample))
                return true;
        }
        return false;
    }

private:
    using Sample = std::pair<std::uint64_t, std::uint64_t>;

    [[nodiscard]] static Sample sample_at(ByteView bytes, std::size_t at) {
        Sample sample;
        std::memcpy(&sample.first, &bytes[at], 8);
        std::memcpy(&sample.second, &bytes[at + 8], 8);
        return sample;
    }

    static constexpr std::size_t kHints = 1 << 24;

    std::set<Sample> samples_;
    std::vector<bool> may_start_ = std::vector<bool>(kHints);
};

}  // namespace bioeth::test
