#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/operators.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/key_origin.hpp"
#include "cli/verbs/committee_verbs.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/operate/committee_change.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

struct MoveOptions {
    std::optional<std::string> key_party;
    std::optional<std::string> coprocessor;
};

void show_epochs(const Context& context) {
    const auto session = connect(context);
    const auto& home = session.home();
    const auto& chain = session.chain();
    const auto council = chain.council();
    const auto newest = chain.newest_epoch().number;
    const auto origin = KeyOrigin::of(chain);
    Json shown{{"council", checksummed(council.address())},
               {"keys", origin.json()},
               {"pending", nullptr},
               {"calls_for_owner", Json::array()}};
    std::vector blocks{labelled("council", checksummed(council.address())) + "\n" +
                       labelled("keys", origin.describe(std::bind_front(&client::Home::label_of, &home)))};
    for (std::uint64_t number = 1; number <= newest; ++number) {
        const auto epoch = council.epoch(number);
        auto& listed = shown["epochs"].emplace_back(committee_json(home, epoch.committee));
        listed.update({{"epoch", number}, {"plan", to_hex(epoch.plan)}, {"block", epoch.block}});
        const auto since = number == 1 ? "from the start"
                                       : fmt::format("from block {}, {}", epoch.block,
                                                     describe_time(chain.rpc.recent_block(epoch.block).timestamp));
        blocks.push_back(fmt::format(
            "{}\n{}", labelled(fmt::format("epoch {}", number), since + (number == newest ? ", until today" : "")),
            describe_powers(home, epoch.committee, true)));
    }
    if (const auto id = council.pending(); !id.is_zero()) {
        const auto plan = council.plan(id);
        shown["pending"] = committee_json(home, plan.committee);
        shown["pending"].update({{"plan", to_hex(id)}, {"expiry", plan.expiry}});
        blocks.push_back(fmt::format("{}\n{}",
                                     labelled("pending plan", to_hex(id) + ", until " + describe_time(plan.expiry)),
                                     describe_powers(home, plan.committee, true)));
    }
    for (const auto& call : client::calls_for_owner(chain)) {
        shown["calls_for_owner"].push_back(call_json(call));
        blocks.push_back("The host contracts' owner has yet to make this call:\n" + describe_call(call));
    }
    context.print(shown, join(blocks, "\n\n"));
}

void move_service(const Context& context, const MoveOptions& options) {
    if (options.key_party.has_value() == options.coprocessor.has_value())
        fail(Errc::bad_input, "give one of --key-party and --coprocessor");
    const auto session = connect(context);
    const auto council = session.chain().council();
    auto moved = session.chain().newest_epoch().as_planned;
    const auto account = session.home().address_of(context.account);
    const auto seat_among = [&](const auto& seats, std::string_view role) {
        const auto own = std::ranges::find_if(seats, [&](const auto& seat) { return seat.account == account; });
        if (own == seats.end()) fail(Errc::bad_input, "{} is not a {} of this network", checksummed(account), role);
        return static_cast<std::size_t>(own - seats.begin());
    };
    std::size_t seat = 0;
    std::string urls;
    if (options.key_party) {
        seat = seat_among(moved.parties, "key party");
        urls = moved.parties[seat].url = *options.key_party;
    } else {
        const auto place = seat_among(moved.coprocessors, "coprocessor");
        seat = moved.size() + place;
        urls = join(moved.coprocessors[place].urls = read_urls(*options.coprocessor), " ");
    }
    moved.check();
    session.sender().send(council.call("move", {seat, urls}));
    context.print({{"urls", protocol::urls_in(urls)}}, "everyone now finds this service at " + urls);
}

}  // namespace

void add_committee_verbs(Command program, const Context& context) {
    auto group = program.group("committee", "See or change who holds the key, and who computes");
    group.verb("show", "List the operators of every epoch, and any pending plan", "bioeth committee show")
        .action([&context] { show_epochs(context); });
    add_committee_change(group, context);

    auto moving = group.verb("move", "Give this account's service another URL. That takes no plan",
                             "bioeth committee move --key-party https://new.example.org --as signer");
    const auto options = std::make_shared<MoveOptions>();
    moving.option("--key-party", options->key_party, "The key party's URL").shown_as("URL");
    moving.option("--coprocessor", options->coprocessor, "The workers' URLs, with commas between").shown_as("URL");
    moving.action([&context, options] { move_service(context, *options); });
}

}  // namespace bioeth::cli
