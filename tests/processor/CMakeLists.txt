bioeth_tests(processor LINKS bioeth_fhe)
