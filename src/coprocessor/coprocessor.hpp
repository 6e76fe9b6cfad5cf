#pragma once

#include "coprocessor/compute/result_desk.hpp"
#include "coprocessor/compute/worker.hpp"
#include "coprocessor/intake/attester.hpp"
#include "coprocessor/intake/question_desk.hpp"
#include "coprocessor/upkeep/backfill.hpp"
#include "coprocessor/upkeep/keeper.hpp"
#include "service/service.hpp"

namespace bioeth::coprocessor {

struct CoprocessorOptions {
    /// As for Database::open.
    std::string database;
    /// As for Worker.
    unsigned jobs = 2;
    /// Anyone may hand in an input, and checking its proof takes a tenth of a second.
    unsigned inputs_per_second = 20;
    unsigned bad_proofs_per_minute = ProofGate::kBadProofsPerMinute;
    Policy policy = {};
    /// Where files lie while they come in.
    fs::path spool_folder = {};
    /// It may start with no seat, which a plan is to give it.
    bool is_joining = false;
};

/// One process of a coprocessor. It holds no secret but its signing key.
class Coprocessor {
public:
    /// Loads the server key, which takes some seconds.
    Coprocessor(protocol::Network network, chain::SigningKey signer, protocol::KeyFolder keys, const TableKinds& kinds,
                DictionaryCheck check_dictionary, const CoprocessorOptions& options);

    /// Refers to this object.
    [[nodiscard]] service::Service service();

private:
    [[nodiscard]] std::unique_ptr<Uploads> uploads_for_keys();
    [[nodiscard]] std::vector<service::Route> routes();
    [[nodiscard]] Json check_health();
    [[nodiscard]] Json status();
    [[nodiscard]] service::Gauges gauges();

    ChainView view_;
    Stores stores_;
    Follower follower_;
    ProofGate gate_;
    std::shared_ptr<service::Metrics> metrics_ = std::make_shared<service::Metrics>();
    chain::SigningKey signer_;
    protocol::KeyFolder key_folder_;
    protocol::PublicKeys keys_;
    std::unique_ptr<Uploads> uploads_;
    PadCheck pads_;
    Attester attester_;
    ResultDesk results_;
    InputDesk inputs_;
    QuestionDesk questions_;
    FileDesk files_;
    service::Peers peers_;
    Repair repair_;
    service::RateLimiter input_rate_;
    /// A report on a scan tier takes a call to the node for each contributor, and a guest can have 256.
    service::RateLimiter reported_uploads_;
    Worker worker_;
    Keeper keeper_;
    std::optional<Backfill> backfill_;
};

}  // namespace bioeth::coprocessor
