bioeth_module(privacy HOT LINKS bioeth_core)
