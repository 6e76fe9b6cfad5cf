# The evaluator is tested here too, so that one set of secret keys serves both.
bioeth_tests(fhe LINKS bioeth_coprocessor)
