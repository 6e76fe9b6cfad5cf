bioeth_tests(versions NETWORK LINKS bioeth_coprocessor)
