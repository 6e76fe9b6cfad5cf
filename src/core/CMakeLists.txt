pkg_check_modules(sodium REQUIRED IMPORTED_TARGET GLOBAL libsodium)
pkg_check_modules(cryptopp REQUIRED IMPORTED_TARGET GLOBAL libcrypto++)
bioeth_module(core HOT LINKS fmt::fmt nlohmann_json::nlohmann_json PkgConfig::sodium PkgConfig::cryptopp Threads::Threads)
