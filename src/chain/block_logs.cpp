#include "chain/block_logs.hpp"

#include <bitset>

#include "chain/node_error.hpp"
#include "core/hash.hpp"
#include "core/reason.hpp"
#include "http/backoff.hpp"

namespace bioeth::chain {
namespace {

constexpr std::size_t kBloomBits = 2048;
using Bloom = std::bitset<kBloomBits>;

/// As in section 4.4.1 of Ethereum's yellow paper.
Bloom bloom_of(ByteView item) {
    const auto hash = keccak256(item);
    Bloom bloom;
    for (const std::size_t at : {0, 2, 4}) bloom.set(from_big_endian(ByteView{hash}.subspan(at, 2)) % kBloomBits);
    return bloom;
}

Bloom stated_bloom(const BlockHeader& block) {
    Bloom bloom;
    for (std::size_t bit = 0; block.bloom.size() == kBloomBits / 8 && bit < kBloomBits; ++bit)
        bloom[bit] = (block.bloom[block.bloom.size() - 1 - bit / 8] >> bit % 8 & 1) != 0;
    return bloom;
}

bool matches(const LogFilter& filter, const Log& log) {
    if (std::ranges::count(filter.addresses, log.address) == 0 || log.topics.size() < filter.topics.size())
        return false;
    for (std::size_t i = 0; i < filter.topics.size(); ++i) {
        if (!filter.topics[i].empty() && std::ranges::count(filter.topics[i], log.topics[i]) == 0) return false;
    }
    return true;
}

[[noreturn]] void fail_changed() {
    throw Error{Errc::unreachable, "the chain was reorganised while it was read; try again", Reason::behind};
}

/// There is one for each transaction, and their logs account for every bit of the block's bloom.
bool are_whole(const std::vector<Receipt>& receipts, const BlockHeader& block) {
    Bloom bloom;
    for (const auto& receipt : receipts) {
        if (receipt.block_hash != block.hash) fail_changed();
        for (const auto& log : receipt.logs) {
            bloom |= bloom_of(log.address);
            for (const auto& topic : log.topics) bloom |= bloom_of(topic);
        }
    }
    return std::ranges::equal(receipts, block.transactions, {}, &Receipt::transaction) &&
           (stated_bloom(block) & ~bloom).none();
}

std::vector<Receipt> whole_receipts(const Rpc& rpc, const BlockHeader& block) {
    if (auto receipts = rpc.receipts(block.number); are_whole(receipts, block)) return receipts;
    std::vector<Receipt> receipts;
    for (const auto& transaction : block.transactions) {
        auto receipt = rpc.receipt(transaction);
        if (!receipt) break;
        receipts.push_back(std::move(*receipt));
    }
    if (are_whole(receipts, block)) return receipts;
    if (rpc.recent_block(block.number).hash != block.hash) fail_changed();
    // No node prunes this near its head.
    constexpr std::uint64_t kRecentBlocks = 16;
    const auto lacking = fmt::format("the logs of block {}", block.number);
    if (rpc.block_number() < block.number + kRecentBlocks) fail_behind(lacking);
    fail(Reason::history_missing, "it lacks " + lacking);
}

}  // namespace

bool may_hold(const BlockHeader& block, const std::vector<LogFilter>& filters) {
    if (block.transactions.empty()) return false;
    const auto bloom = stated_bloom(block);
    const auto has_any = [&](const auto& items) {
        return items.empty() ||
               std::ranges::any_of(items, [&](const auto& item) { return (bloom_of(item) & ~bloom).none(); });
    };
    // A chain that keeps no blooms rules nothing out.
    return bloom.none() || std::ranges::any_of(filters, [&](const LogFilter& filter) {
               return has_any(filter.addresses) && std::ranges::all_of(filter.topics, has_any);
           });
}

std::vector<BlockHeader> linked_blocks(const Rpc& rpc, std::uint64_t first, std::uint64_t last) {
    auto blocks = rpc.blocks(first, last);
    for (std::size_t i = 1; i < blocks.size(); ++i) {
        if (blocks[i].parent != blocks[i - 1].hash) fail_changed();
    }
    return blocks;
}

std::vector<Log> logs_in(const Rpc& rpc, std::span<const BlockHeader> blocks, const std::vector<LogFilter>& filters) {
    std::vector<Log> logs;
    for (const auto& block : blocks) {
        if (!may_hold(block, filters)) continue;
        for (auto& receipt : http::retried([&] { return whole_receipts(rpc, block); })) {
            for (auto& log : receipt.logs) {
                if (std::ranges::any_of(filters, [&](const LogFilter& filter) { return matches(filter, log); }))
                    logs.push_back(std::move(log));
            }
        }
    }
    return logs;
}

std::vector<Log> checked_logs(const Rpc& rpc, std::uint64_t first, std::uint64_t last,
                              const std::vector<LogFilter>& filters) {
    std::vector<Log> logs;
    for (; first <= last; first += kBlocksPerPage) {
        const auto page = linked_blocks(rpc, first, std::min(last, first + kBlocksPerPage - 1));
        std::ranges::move(logs_in(rpc, page, filters), std::back_inserter(logs));
    }
    return logs;
}

}  // namespace bioeth::chain
