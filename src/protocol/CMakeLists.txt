pkg_check_modules(toml REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus)
bioeth_module(protocol LINKS bioeth_chain bioeth_fhe bioeth_http bioeth_privacy PkgConfig::toml)
