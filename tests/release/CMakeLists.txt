bioeth_tests(release LINKS bioeth_test_network bioeth_golden_support bioeth_coprocessor)
set(home ${CMAKE_BINARY_DIR}/release-network)
target_compile_definitions(release_tests PRIVATE BIOETH_RELEASE_HOME="${home}")
set_tests_properties(release PROPERTIES LABELS long TIMEOUT 5400 FIXTURES_REQUIRED release_network)

# For a run that ends before it can stop its network.
add_test(NAME release_cleanup COMMAND bioeth --home ${home} dev down)
set_tests_properties(release_cleanup PROPERTIES LABELS long FIXTURES_CLEANUP release_network)
