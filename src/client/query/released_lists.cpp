#include "client/query/released_lists.hpp"

#include "core/number.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

constexpr std::string_view kTicketsFormat = "bioeth-tickets-v1\n";

void require_whole(bool holds, const fs::path& path) {
    if (!holds) fail(Errc::bad_input, "{} is damaged; remove it to pay for the list afresh", path.string());
}

fs::path path_of_list(const Session& session, const Dataset& dataset, const std::vector<Question>& questions) {
    Sha256 hash;
    hash.add(session.address()).add(dataset.id);
    for (const auto& question : questions) {
        hash.add(big_endian(question.cell, 8));
        if (!question.variant.empty()) hash.add_framed(bytes_of(question.variant));
    }
    return session.home().released_lists_folder() / to_hex(hash.finish());
}

}  // namespace

std::map<std::size_t, Ticket> read_list_tickets(const fs::path& path) {
    const auto file = read_file(path);
    const auto text = text_of(file);
    require_whole(text.starts_with(kTicketsFormat) && text.ends_with('\n'), path);
    std::map<std::size_t, Ticket> tickets;
    for (const auto line : words(text.substr(kTicketsFormat.size()), "\n")) {
        const auto fields = words(line);
        require_whole(fields.size() == 4 && fields[3].size() == 2 + 2 * sizeof(Digest) &&
                          fields[3].find_first_not_of("0123456789abcdef", 2) == std::string_view::npos,
                      path);
        const auto number = [&](std::size_t field) {
            const auto parsed = parse_digits(fields[field]);
            require_whole(parsed.has_value(), path);
            return parsed.value();
        };
        require_whole(tickets.emplace(number(0), Ticket{number(1), number(2), Digest::parse(fields[3])}).second, path);
    }
    return tickets;
}

void adopt_released_list(const Session& session, const Dataset& dataset, const std::vector<Question>& questions,
                         const Order& order) {
    const auto path = path_of_list(session, dataset, questions);
    if (!fs::exists(path)) return;
    auto tickets = read_list_tickets(path);
    // The file has no checksum. But its places have no gaps, and each block has its queries in the list's order.
    require_whole(tickets.empty() || tickets.rbegin()->first + 1 == tickets.size(), path);
    require_whole(tickets.size() <= questions.size(), path);
    const auto& rpc = session.chain().rpc;
    std::erase_if(tickets, [&](const auto& each) { return each.second.is_void(rpc); });
    std::map<std::uint64_t, std::vector<std::uint64_t>> by_block;
    for (const auto& [place, ticket] : tickets) by_block[ticket.block].push_back(ticket.query_id);
    for (const auto& [block, ids] : by_block) {
        const auto logs = rpc.logs({.addresses = {dataset.beacon}, .first_block = block, .last_block = block});
        const auto paid = own_queries_in(session, dataset, logs);
        require_whole(!std::ranges::search(paid, ids, {}, &Ticket::query_id).empty(), path);
    }
    order.adopt(tickets);
    fs::remove(path);
}

}  // namespace bioeth::client
