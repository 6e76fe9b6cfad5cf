#include "ceremony/server_key.hpp"

#include <numeric>

#include "ceremony/ring_keys.hpp"
#include "ceremony/ring_products.hpp"
#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/bootstrap/server_key.hpp"

namespace bioeth::ceremony {
namespace {

/// The library's switch from the input key to the compute key.
constexpr ShimGadget kInputToCompute{.base_log = 24, .levels = 1};
/// A rotation key is opened in steps whose terms have about so many bytes.
constexpr std::size_t kTermBytes = 4 << 20;

/// One of the library's keys, whose masks come from a seed.
template <typename Word>
struct SeededKey {
    ShimSeededKey shape;
    std::vector<Word> bodies = {};

    SeededKey(Party& party, const std::string& label, ShimGadget gadget, std::size_t to_size) : shape{gadget, to_size} {
        std::ranges::copy(party.public_stream(label).draw<std::uint8_t>(sizeof(shape.seed)), shape.seed);
    }

    [[nodiscard]] ShimSeededKey whole() const {
        auto key = shape;
        key.bodies = fhe::view_of(bytes_of_span<Word>(bodies));
        return key;
    }
};

/// Its noise is exact: with twice that of a switch to the small key, a bootstrap would fail with 2^-112.
SeededKey<fhe::Word> switch_key(Party& party, const std::string& label, const Shared<fhe::Word>& from,
                                const Shared<fhe::Word>& to, ShimGadget gadget, unsigned noise_log) {
    SeededKey<fhe::Word> key{party, label, gadget, to.size()};
    const auto lwe_size = to.size() + 1;
    std::vector<fhe::Word> masks(from.size() * gadget.levels * lwe_size);
    fhe::check(shim_switch_masks(&key.shape, masks.data()));
    const Opening opening{
        .label = label, .rows = from.size(), .width = gadget.levels, .noise = {Noise::exact, noise_log}};
    const auto bodies = party.open<fhe::Word>(opening, [&](Pair pair) {
        return [&, bits = from.part_of(pair).value(), target = to.part_of(pair).value()](std::size_t row,
                                                                                         std::span<fhe::Word> term) {
            for (std::size_t level = 0; level < gadget.levels; ++level) {
                term[level] +=
                    std::inner_product(target.begin(), target.end(), &masks[(row * gadget.levels + level) * lwe_size],
                                       bits[row] * scale_at<fhe::Word>(gadget, level));
            }
        };
    });
    key.bodies.assign(bodies.begin(), bodies.end());
    return key;
}

/// One pair's term of the bodies of a GGSW of each bit of one key under another. A level has a row for each of that
/// key's polynomials, whose message is the bit times it, negated, and then a row for the bit itself.
template <typename Word>
class GgswWriter {
public:
    GgswWriter(const ShimSeededKey& shape, Pair pair, const Shared<Word>& bits, const Shared<Word>& ring)
        : shape_{shape},
          products_{factors_of(pair, bits, ring)},
          bits_{bits.part_of(pair)},
          ring_{ring.part_of(pair)} {}

    void write(std::size_t index, std::span<Word> term) const {
        const auto level_size = shape_.to_size + fhe::kRingSize;
        Words<Word> message(level_size);
        for (const auto& [bits, ring] : products_) add_times<Word>(message, -bits[index], ring);
        if (bits_) message[shape_.to_size] = (*bits_)[index];
        for (std::size_t level = 0; level < shape_.gadget.levels; ++level)
            add_times<Word>(term.subspan(level * level_size), scale_at<Word>(shape_.gadget, level), message);
        if (!ring_) return;

        std::vector<Word> ggsw(term.size() / fhe::kRingSize * level_size);
        fhe::check(shim_rotation_masks(&shape_, index, ggsw.data()));
        for (std::size_t row = 0; row * fhe::kRingSize < term.size(); ++row) {
            const auto body = term.subspan(row * fhe::kRingSize, fhe::kRingSize);
            for (std::size_t first = 0; first < shape_.to_size; first += fhe::kRingSize)
                add_product<Word>(body, 1, &ggsw[row * level_size + first], &(*ring_)[first]);
        }
    }

private:
    ShimSeededKey shape_;
    std::vector<Factors<Word>> products_;
    std::optional<Words<Word>> bits_;
    std::optional<Words<Word>> ring_;
};

/// Its noise is summed: it has millions of samples, and meets only masks that come from a hash.
template <typename Word>
SeededKey<Word> rotation_key(Party& party, const std::string& label, const Shared<Word>& bits, const Shared<Word>& ring,
                             ShimGadget gadget, unsigned noise_log) {
    SeededKey<Word> key{party, label, gadget, ring.size()};
    const auto width = gadget.levels * (ring.size() + fhe::kRingSize);
    const auto step = kTermBytes / (width * sizeof(Word));
    key.bodies.reserve(bits.size() * width);
    Progress progress{[&party](const std::string& line) { party.channel().notify(line); }, "the key " + label};
    for (std::size_t first = 0; first < bits.size(); first += step) {
        const Opening opening{.label = fmt::format("{}/{}", label, first),
                              .rows = std::min(step, bits.size() - first),
                              .width = width,
                              .has_products = true,
                              .noise = {Noise::summed, noise_log}};
        const auto bodies = party.open<Word>(opening, [&](Pair pair) {
            return [first, writer = GgswWriter<Word>{key.shape, pair, bits, ring}](
                       std::size_t row, std::span<Word> term) { writer.write(first + row, term); };
        });
        key.bodies.insert(key.bodies.end(), bodies.begin(), bodies.end());
        progress.update(first + opening.rows, bits.size());
    }
    return key;
}

}  // namespace

void make_server_key(Party& party, const SecretKeys& secrets, const std::function<void(ByteView)>& write) {
    const auto store = [&write](ShimKeyKind kind, std::initializer_list<ShimSeededKey> keys) {
        // Storing takes twice a key's memory again, so founders in one process take turns.
        static std::mutex storing;
        const std::lock_guard lock{storing};
        ShimBuffer* made = nullptr;
        fhe::check(shim_key_store(kind, keys.begin(), &made));
        const Owned<ShimBuffer, shim_buffer_free> stored{made};
        const auto view = shim_buffer_view(made);
        write({view.data, view.size});
    };
    const auto compute = narrowed(secrets.compute);
    const auto input = narrowed(secrets.input);
    const auto small = narrowed(secrets.small);

    write(bytes_of(fhe::kServerKeyFormat));
    write(make_trace_keys(party, secrets));
    store(SHIM_RADIX, {rotation_key(party, "to compute", small, compute, fhe::kComputeBootstrap, kRingNoiseLog).whole(),
                       switch_key(party, "compute to small", compute, small, fhe::kToSmall, kSmallNoiseLog).whole()});
    store(SHIM_SQUASHING,
          {rotation_key(party, "to squashed", secrets.small, secrets.squashed, fhe::kSquashing, kSquashedNoiseLog)
               .whole()});
    store(SHIM_RANDOM, {rotation_key(party, "random to compute", narrowed(secrets.random), compute,
                                     fhe::kComputeBootstrap, kRingNoiseLog)
                            .whole()});
    store(SHIM_SWITCH, {switch_key(party, "input to small", input, small, fhe::kToSmall, kSmallNoiseLog).whole()});
    store(SHIM_SWITCH, {switch_key(party, "input to compute", input, compute, kInputToCompute, kRingNoiseLog).whole()});
    store(SHIM_ROTATION,
          {rotation_key(party, "to table", small, secrets.table(), fhe::kTableBootstrap, kRingNoiseLog).whole()});
}

}  // namespace bioeth::ceremony
