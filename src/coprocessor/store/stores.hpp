#pragma once

#include "coprocessor/store/advance_ledger.hpp"
#include "coprocessor/store/ciphertext_store.hpp"
#include "coprocessor/store/dataset_ledger.hpp"
#include "coprocessor/store/erasure_log.hpp"
#include "coprocessor/store/file_store.hpp"
#include "coprocessor/store/input_store.hpp"
#include "coprocessor/store/job_queue.hpp"
#include "coprocessor/store/roster_store.hpp"
#include "coprocessor/store/schema.hpp"
#include "coprocessor/store/sum_store.hpp"

namespace bioeth::coprocessor {

/// One database, by what it holds. A transaction may span several of these.
struct Stores {
    /// `location` is as for Database::open(), and `network` as for prepare_schema().
    Stores(const std::string& location, ByteView network, std::uint64_t guest_bytes, InputStore::IsKeptOnChain is_kept)
        : database{Database::open(location)}, inputs{*database, std::move(is_kept)}, ledger{*database, guest_bytes} {
        prepare_schema(*database, network);
    }

    std::unique_ptr<Database> database;
    CiphertextStore ciphertexts{*database};
    InputStore inputs;
    FileStore files{*database};
    SumStore sums{*database};
    RosterStore rosters{*database};
    ErasureLog erasures{*database};
    DatasetLedger ledger;
    JobQueue jobs{*database};
    AdvanceLedger advances{*database};
};

}  // namespace bioeth::coprocessor
