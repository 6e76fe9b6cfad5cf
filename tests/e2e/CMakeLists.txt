bioeth_tests(e2e NETWORK)
