find_package(rapidcheck REQUIRED)
bioeth_tests(genomics LINKS bioeth_cli bioeth_genomics rapidcheck)
