# Whatever needs the secret keys in reach is tested here, so that one set serves all.
bioeth_tests(fhe LINKS bioeth_client bioeth_coprocessor)
