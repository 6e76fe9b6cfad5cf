bioeth_module(committee LINKS bioeth_ceremony)
