bioeth_tests(hosted_node KEYS LINKS bioeth_test_network bioeth_coprocessor)
set_tests_properties(hosted_node PROPERTIES ENVIRONMENT GTEST_FILTER=-*KilledAtEachStep*)
add_test(NAME deployment_killed COMMAND hosted_node_tests --gtest_filter=*KilledAtEachStep*)
set_tests_properties(deployment_killed PROPERTIES LABELS long TIMEOUT 2400)
