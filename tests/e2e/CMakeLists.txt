bioeth_tests(e2e NETWORK LINKS bioeth_coprocessor)
# The longest suite starts first.
set_tests_properties(e2e PROPERTIES COST 1000)
