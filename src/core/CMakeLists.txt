pkg_check_modules(sodium REQUIRED IMPORTED_TARGET GLOBAL libsodium)
# We use two of its hashes, and the shared library's 30,000 relocations would slow the start of every command.
find_library(CRYPTOPP libcrypto++.a REQUIRED)
bioeth_module(core HOT LINKS fmt::fmt nlohmann_json::nlohmann_json PkgConfig::sodium ${CRYPTOPP} Threads::Threads)
