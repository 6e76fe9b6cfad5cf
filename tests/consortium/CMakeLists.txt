bioeth_tests(consortium LINKS bioeth_test_network bioeth_coprocessor)
target_compile_definitions(consortium_tests PRIVATE BIOETH_GETH="${BIOETH_CACHE}/geth/geth")
set_tests_properties(consortium PROPERTIES LABELS long TIMEOUT 5400)
