# Whatever needs the secret keys in reach is tested here.
bioeth_tests(fhe KEYS LINKS bioeth_test_network)
