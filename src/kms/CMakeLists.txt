bioeth_module(kms LINKS bioeth_committee bioeth_service)
