bioeth_module(kms LINKS bioeth_service)
