#include <csignal>

#include "cli/verbs/verbs.hpp"
#include "core/secret.hpp"

int main(int argc, char** argv) {
    using namespace bioeth::cli;
    bioeth::forbid_core_dumps();
    // Under a limit on file size, a write then fails with an error, as on a full disk.
    (void)std::signal(SIGXFSZ, SIG_IGN);
    Context context;
    return run_program(argc, argv, [&](Command program) {
        program.option("--home", context.home_option, "Folder for state (else BIOETH_HOME, else the XDG data folder)")
            .shown_as("DIR");
        program.option("--as", context.account, "Account to act as").shown_as("NAME");
        program.flag("--json", context.json, "Print the result as one JSON value");
        add_demo_verb(program, context);
        add_dev_verbs(program, context);
        add_dict_verbs(program, context);
        add_count_verb(program, context);
        add_dataset_verbs(program, context);
        add_upload_verb(program, context);
        add_receipt_verbs(program, context);
        add_query_verb(program, context);
        add_annotate_verb(program, context);
        add_book_verbs(program, context);
        add_relay_verb(program, context);
        add_advise_verb(program, context);
        add_serve_verb(program, context);
        add_audit_verb(program, context);
        add_account_verbs(program, context);
        add_ceremony_verbs(program, context);
        add_keygen_verb(program, context);
        add_network_verbs(program, context);
        add_committee_verbs(program, context);
        add_service_verbs(program, context);
        add_store_verbs(program, context);
        add_synth_verb(program, context);
        add_risk_verb(program, context);
    });
}
