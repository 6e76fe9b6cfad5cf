bioeth_tests(http LINKS bioeth_http)
