bioeth_tests(client LINKS bioeth_tiers)
