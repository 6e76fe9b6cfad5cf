bioeth_tests(privacy LINKS bioeth_privacy)
