#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"

namespace bioeth::cli {

// Each adds its verbs to the program. The context is filled in before any action runs.

void add_demo_verb(Command program, const Context& context);
void add_dev_verbs(Command program, const Context& context);
void add_dict_verbs(Command program, const Context& context);
void add_count_verb(Command program, const Context& context);
void add_dataset_verbs(Command program, const Context& context);
void add_upload_verb(Command program, const Context& context);
void add_receipt_verbs(Command program, const Context& context);
void add_query_verb(Command program, const Context& context);
void add_annotate_verb(Command program, const Context& context);
void add_book_verbs(Command program, const Context& context);
void add_relay_verb(Command program, const Context& context);
void add_advise_verb(Command program, const Context& context);
void add_serve_verb(Command program, const Context& context);
void add_audit_verb(Command program, const Context& context);
void add_account_verbs(Command program, const Context& context);
void add_ceremony_verbs(Command program, const Context& context);
void add_keygen_verb(Command program, const Context& context);
void add_network_verbs(Command program, const Context& context);
void add_committee_verbs(Command program, const Context& context);
void add_service_verbs(Command program, const Context& context);
void add_store_verbs(Command program, const Context& context);
void add_synth_verb(Command program, const Context& context);
void add_risk_verb(Command program, const Context& context);

}  // namespace bioeth::cli
