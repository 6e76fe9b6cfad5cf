bioeth_module(scan LINKS bioeth_protocol)
