bioeth_tests(strangers KEYS LINKS bioeth_test_network bioeth_coprocessor)
set_tests_properties(strangers PROPERTIES ENVIRONMENT GTEST_FILTER=-*Restarts.*)
add_test(NAME strangers_and_restarts COMMAND strangers_tests --gtest_filter=*Restarts.*)
set_tests_properties(strangers_and_restarts PROPERTIES LABELS long TIMEOUT 2400)
