bioeth_tests(consortium LINKS bioeth_test_network bioeth_coprocessor)
target_compile_definitions(consortium_tests PRIVATE BIOETH_GETH="${BIOETH_CACHE}/geth/geth")
set_tests_properties(consortium PROPERTIES LABELS long TIMEOUT 5400)

# The one of them that `make test` runs.
add_test(NAME three_coprocessors COMMAND consortium_tests --gtest_filter=ThreeCoprocessors.OutvoteALiarAfterARepair*)
set_tests_properties(three_coprocessors PROPERTIES LABELS keys TIMEOUT 2400)
