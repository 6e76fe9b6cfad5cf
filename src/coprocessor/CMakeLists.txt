find_package(SQLite3 3.35 REQUIRED GLOBAL)
pkg_check_modules(pq REQUIRED IMPORTED_TARGET GLOBAL libpq)
bioeth_module(coprocessor LINKS bioeth_service SQLite::SQLite3 PkgConfig::pq)
