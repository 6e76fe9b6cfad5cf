bioeth_tests(annotate NETWORK)
