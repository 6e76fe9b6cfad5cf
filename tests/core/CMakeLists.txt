bioeth_tests(core)
