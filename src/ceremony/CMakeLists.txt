bioeth_module(ceremony HOT LINKS bioeth_protocol)
