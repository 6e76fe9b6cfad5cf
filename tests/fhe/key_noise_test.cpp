// Each public key of a ceremony, opened with its secrets: every row has its message, and noise of the stated kind.

#include <gmock/gmock.h>

#include <mutex>
#include <numeric>

#include "ceremony/ring_products.hpp"
#include "keys.hpp"
#include "noise_model.hpp"

namespace bioeth::fhe {
namespace {

using ceremony::add_product;
using ceremony::scale_at;

template <typename Number>
std::vector<Number> secret_as(const SecretPlace& place) {
    const auto words = Keys::shared().secret(place);
    return {words.begin(), words.end()};
}

std::vector<Word> table_secret() {
    auto key = secret_as<Word>(kInputSecret);
    std::ranges::reverse(key);
    return key;
}

struct NoiseSamples {
    double count = 0;
    double sum = 0;
    double squares = 0;
    double largest = 0;

    template <typename Number>
    void add(std::span<const Number> errors) {
        for (const auto error : errors) {
            const auto value = error > ~Number{0} / 2 ? -static_cast<double>(-error) : static_cast<double>(error);
            ++count;
            sum += value;
            squares += value * value;
            largest = std::max(largest, std::abs(value));
        }
    }

    /// The sum of so many `draws` of the library's TUniform. One draw is flat up to its bound, and two pass it.
    void expect_t_uniform(const std::string& name, unsigned log, double draws) const {
        const auto variance = draws * noise::uniform(log + 1);
        EXPECT_NEAR(squares / count / variance, 1, 7 * std::sqrt(1.4 / count)) << name;
        EXPECT_NEAR(sum / count, 0, 7 * std::sqrt(variance / count)) << name;
        EXPECT_THAT(largest / std::exp2(log), testing::AllOf(testing::Le(draws), testing::Gt(0.9 * draws))) << name;
    }
};

/// Of GLWEs under the table key, where `message` gives each row's.
NoiseSamples noise_of_rows(ByteView stored, std::size_t rows,
                           const std::function<std::vector<Word>(std::size_t)>& message) {
    const auto key = table_secret();
    NoiseSamples samples;
    for (std::size_t row = 0; row < rows; ++row) {
        auto words = words_of_bytes(stored.subspan(row * 2 * kRingSize * sizeof(Word), 2 * kRingSize * sizeof(Word)),
                                    2 * kRingSize);
        const auto body = std::span{words}.last(kRingSize);
        add_product<Word>(body, ~Word{0}, words.data(), key.data());
        ceremony::add_times<Word>(body, ~Word{0}, message(row));
        samples.add<Word>(body);
    }
    return samples;
}

ByteView after_first_line(ByteView stored) {
    return stored.subspan(text_of(stored).find('\n') + 1);
}

TEST(KeyNoise, TheSecretsAreBitsOfTheRightWeight) {
    std::set<std::vector<Wide>> starts;
    for (const auto& place : {kSquashedSecret, kComputeSecret, kInputSecret, kSmallSecret, kRandomSecret}) {
        const auto bits = Keys::shared().secret(place);
        const auto size = static_cast<double>(place.size);
        EXPECT_TRUE(std::ranges::all_of(bits, [](Wide word) { return word < 2; })) << place.name;
        EXPECT_NEAR(static_cast<double>(std::ranges::count(bits, 1)), size / 2, 3 * std::sqrt(size)) << place.name;
        EXPECT_TRUE(starts.emplace(bits.begin(), bits.begin() + 128).second) << place.name;
    }
    const auto upload = Keys::shared().secret(kUploadSecret);
    EXPECT_TRUE(std::ranges::all_of(upload, [](Wide word) { return word + 1 < 3; }));
    for (const Wide value : {~Wide{0}, Wide{0}, Wide{1}})
        EXPECT_NEAR(static_cast<double>(std::ranges::count(upload, value)), 4096.0 / 3, 180);
}

TEST(KeyNoise, OfTheKeysForQuestionsAndUploadsIsExact) {
    const auto& keys = Keys::shared();
    noise_of_rows(keys.file(keys.digests.public_key), 1, [](auto) {
        return std::vector<Word>{};
    }).expect_t_uniform("the public key", 17, 1);
    const auto upload = keys.secret(kUploadSecret);
    noise_of_rows(after_first_line(keys.file(keys.digests.batch->switching_key)), 2 * kUploadSwitch.levels,
                  [&](std::size_t row) {
                      std::vector<Word> message(kRingSize);
                      for (std::size_t i = 0; i < kRingSize; ++i)
                          message[i] =
                              -static_cast<Word>(upload[2 * i + row % 2]) * scale_at<Word>(kUploadSwitch, row / 2);
                      return message;
                  })
        .expect_t_uniform("the switching key", 17, 1);

    Row row{};
    std::memcpy(&row, after_first_line(keys.file(keys.digests.batch->upload_key)).data(), sizeof(row));
    std::vector<Wide> words(kRowWords);
    for (std::size_t i = 0; i < kRowWords; ++i) words[i] = row.word(i);
    const auto body = std::span{words}.last(kUploadRowCells);
    add_product<Wide>(body, ~Wide{0}, words.data(), upload.data());
    for (auto& word : body) word <<= 32;
    NoiseSamples binomial;
    binomial.add<Wide>(body);
    EXPECT_NEAR(binomial.squares / binomial.count / 0x1p64, 10.5, 1.5);
    EXPECT_LE(binomial.largest / 0x1p32, 21);
}

TEST(KeyNoise, OfTheRingKeysIsSummed) {
    const auto key = table_secret();
    noise_of_rows(after_first_line(Keys::shared().stored_server_key), (kRingLog + 1) * kRingSwitch.levels,
                  [&](std::size_t row) {
                      const auto step = static_cast<unsigned>(row / kRingSwitch.levels);
                      const auto scale = scale_at<Word>(kRingSwitch, row % kRingSwitch.levels);
                      std::vector<Word> message(kRingSize);
                      if (step == kRingLog) add_product<Word>(message, scale, key.data(), key.data());
                      for (std::size_t i = 0; step < kRingLog && i < kRingSize; ++i) {
                          const auto degree = i * trace_power(step);
                          message[degree % kRingSize] = degree / kRingSize % 2 == 0 ? -scale * key[i] : scale * key[i];
                      }
                      return message;
                  })
        .expect_t_uniform("the ring keys", 17, 2);
}

class PartNoise {
public:
    void take(const ShimKeyPart& part) {
        const std::lock_guard lock{mutex_};
        if (part.name <= SHIM_INPUT_TO_SMALL)
            return take_switch(part, part.name == SHIM_INPUT_TO_SMALL ? input_ : compute_);
        // A rotation key has millions of samples.
        if (part.index % 50 != 17) return;
        part.name == SHIM_TO_SQUASHED_KEY ? take_rotation(part, squashed_)
                                          : take_rotation(part, part.name == SHIM_TO_TABLE_KEY ? table_ : compute_);
    }

    std::map<ShimKeyName, NoiseSamples> samples;

private:
    void take_switch(const ShimKeyPart& part, const std::vector<Word>& from) {
        const auto* lwe = reinterpret_cast<const Word*>(part.words.data);
        for (std::size_t level = 0; level < part.gadget.levels; ++level, lwe += kSmallSize + 1) {
            const Word error =
                lwe[kSmallSize] - std::inner_product(small_.begin(), small_.end(), lwe,
                                                     from[part.index] * scale_at<Word>(part.gadget, level));
            samples[part.name].add<Word>({&error, 1});
        }
    }

    template <typename Number>
    void take_rotation(const ShimKeyPart& part, const std::vector<Number>& key) {
        const auto* glwe = reinterpret_cast<const Number*>(part.words.data);
        for (std::size_t level = 0; level < part.gadget.levels; ++level) {
            const Number scaled_bit = small_[part.index] * scale_at<Number>(part.gadget, level);
            for (std::size_t row = 0; row <= key.size(); row += kRingSize, glwe += key.size() + kRingSize) {
                std::vector<Number> body(glwe + key.size(), glwe + key.size() + kRingSize);
                for (std::size_t first = 0; first < key.size(); first += kRingSize)
                    add_product<Number>(body, ~Number{0}, glwe + first, &key[first]);
                if (row < key.size())
                    ceremony::add_times<Number>(body, scaled_bit, std::span{key}.subspan(row, kRingSize));
                if (row == key.size()) body[0] -= scaled_bit;
                samples[part.name].template add<Number>(body);
            }
        }
    }

    std::mutex mutex_;
    std::vector<Word> small_ = secret_as<Word>(kSmallSecret);
    std::vector<Word> input_ = secret_as<Word>(kInputSecret);
    std::vector<Word> compute_ = secret_as<Word>(kComputeSecret);
    std::vector<Word> table_ = table_secret();
    std::vector<Wide> squashed_ = secret_as<Wide>(kSquashedSecret);
};

TEST(KeyNoise, IsExactInTheSwitchesAndSummedInTheRotationKeys) {
    PartNoise parts;
    const auto take = [](void* context, const ShimKeyPart* part) {
        static_cast<PartNoise*>(context)->take(*part);
        return true;
    };
    constexpr auto kRingKeyBytes = (kRingLog + 1) * kRingSwitch.levels * 2 * kRingSize * sizeof(Word);
    ShimServerKey* loaded = nullptr;
    check(shim_server_key_load(view_of(after_first_line(Keys::shared().stored_server_key).subspan(kRingKeyBytes)),
                               {&parts, take}, &loaded));
    shim_server_key_free(loaded);
    parts.samples.at(SHIM_COMPUTE_TO_SMALL).expect_t_uniform("compute to small", 45, 1);
    parts.samples.at(SHIM_INPUT_TO_SMALL).expect_t_uniform("input to small", 45, 1);
    parts.samples.at(SHIM_TO_COMPUTE_KEY).expect_t_uniform("to compute", 17, 2);
    parts.samples.at(SHIM_TO_TABLE_KEY).expect_t_uniform("to table", 17, 2);
    parts.samples.at(SHIM_TO_SQUASHED_KEY).expect_t_uniform("to squashed", 30, 2);
}

}  // namespace
}  // namespace bioeth::fhe
