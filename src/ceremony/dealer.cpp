#include "ceremony/dealer.hpp"

#include <thread>

#include "ceremony/founder.hpp"

namespace bioeth::ceremony {
namespace {

/// The first founder keeps the files and speaks for all.
ByFounder<Founding> found_locally(const KeysFolder& folder, const Notify& notify) {
    LocalFounders local;
    ByFounder<Founding> foundings;
    std::stop_source stop;
    std::exception_ptr failure;
    const auto run = [&](unsigned founder) {
        try {
            LocalPost post{local.outboxes, founder};
            const auto tell = [&, founder](const std::string& line) {
                if (founder == 0 && !line.starts_with("waiting")) notify(line);
            };
            Channel channel{{.plan = local.plan,
                             .key = local.keys[founder],
                             .post = post,
                             .notify = tell,
                             .interrupted = stop.get_token()}};
            foundings[founder] = make_keys(channel, founder == 0 ? &folder : nullptr);
        } catch (...) {
            if (stop.request_stop()) failure = std::current_exception();
        }
    };
    {
        ByFounder<std::jthread> threads;
        for (unsigned founder = 0; founder < kFounders; ++founder) threads[founder] = std::jthread{run, founder};
    }
    if (failure) std::rethrow_exception(failure);
    return foundings;
}

std::vector<Secret> split_anew(ByFounder<Founding>& foundings, const fhe::Committee& committee,
                               protocol::CommitteeRecord& record) {
    const auto share_of = [&](unsigned founder) {
        return fhe::KeyShare{std::move(foundings[founder].share), {kFounders, 1}, founder};
    };
    const auto pieces = fhe::split_secrets(fhe::unsafe_sum_of_pieces(share_of(0), share_of(1)), committee);
    record = {committee.tolerated()};
    std::vector<Secret> shares;
    for (unsigned party = 0; party < committee.parties(); ++party) {
        std::vector<ByteView> held;
        for (const auto piece : committee.pieces_of(party)) held.push_back(pieces[piece].expose());
        const auto signing_key = chain::SigningKey::generate();
        shares.push_back(fhe::store_share(committee, party, signing_key.unsafe_secret(), held));
        record.shares.push_back(sha256(shares.back().expose()));
        record.signing_keys.push_back(signing_key.address());
    }
    return shares;
}

}  // namespace

LocalFounders::LocalFounders() {
    std::vector<Founder> founders;
    while (keys.size() < kFounders) {
        keys.push_back(chain::SigningKey::generate());
        // Nothing is ever sent there.
        founders.push_back({keys.back().address(), fmt::format("https://{}.invalid", keys.size())});
    }
    plan = Plan::make(founders, "");
}

void deal_keys(const fs::path& folder, const fhe::Committee& committee, const Notify& notify) {
    PendingKeys output{folder};
    auto foundings = found_locally(output.keys(), notify);
    auto manifest = foundings[0].manifest;
    manifest.ceremony.reset();
    std::vector<Secret> shares;
    if (committee.parties() == kFounders) {
        for (auto& founding : foundings) shares.push_back(std::move(founding.share));
    } else {
        shares = split_anew(foundings, committee, manifest.committee);
    }
    for (unsigned party = 0; party < committee.parties(); ++party)
        write_new_secret_file(output.keys().share(party), shares[party].expose());
    write_file(output.keys().public_files().manifest_path(), manifest.serialize());
    output.commit();
}

}  // namespace bioeth::ceremony
