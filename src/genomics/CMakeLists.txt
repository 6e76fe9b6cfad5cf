pkg_check_modules(htslib REQUIRED IMPORTED_TARGET GLOBAL htslib)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)
bioeth_module(genomics HOT LINKS bioeth_core PkgConfig::htslib PkgConfig::libzip PkgConfig::pugixml)
