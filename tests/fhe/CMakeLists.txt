bioeth_tests(fhe LINKS bioeth_fhe)
