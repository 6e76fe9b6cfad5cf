bioeth_tests(consortium LINKS bioeth_test_network bioeth_committee bioeth_coprocessor)
target_compile_definitions(consortium_tests PRIVATE BIOETH_GETH="${BIOETH_CACHE}/geth/geth")
set_tests_properties(consortium PROPERTIES LABELS long TIMEOUT 5400)

# Those of them that `make test` runs.
add_test(NAME three_coprocessors COMMAND consortium_tests --gtest_filter=ThreeCoprocessors.OutvoteALiarAfterARepair*)
add_test(NAME changing_committee COMMAND consortium_tests --gtest_filter=Committee.Outlives*:Committee.Refuses*)
add_test(NAME erasure COMMAND consortium_tests --gtest_filter=Erasure.*)
set_tests_properties(three_coprocessors changing_committee erasure PROPERTIES LABELS keys TIMEOUT 2400)
