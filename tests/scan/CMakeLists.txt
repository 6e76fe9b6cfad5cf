bioeth_tests(scan LINKS bioeth_gas_rig)
