bioeth_tests(coprocessor LINKS bioeth_coprocessor)
set_tests_properties(coprocessor PROPERTIES ENVIRONMENT GTEST_FILTER=-*TwoGigabytes*)
add_test(NAME large_backup COMMAND coprocessor_tests --gtest_filter=*TwoGigabytes*)
set_tests_properties(large_backup PROPERTIES LABELS long TIMEOUT 1200)
