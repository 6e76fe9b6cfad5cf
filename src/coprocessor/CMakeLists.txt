pkg_check_modules(pq REQUIRED IMPORTED_TARGET GLOBAL libpq)
bioeth_module(coprocessor LINKS bioeth_service bioeth_sql PkgConfig::pq)
