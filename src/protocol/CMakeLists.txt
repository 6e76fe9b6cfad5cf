pkg_check_modules(toml REQUIRED IMPORTED_TARGET GLOBAL tomlplusplus)
bioeth_module(protocol LINKS bioeth_chain bioeth_fhe bioeth_http bioeth_privacy PkgConfig::toml)
set_source_files_properties(service.cpp PROPERTIES COMPILE_DEFINITIONS BIOETH_VERSION="${PROJECT_VERSION}")
