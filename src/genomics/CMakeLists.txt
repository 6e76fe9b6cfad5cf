pkg_check_modules(htslib REQUIRED IMPORTED_TARGET GLOBAL htslib)
pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
find_package(Boost 1.81 REQUIRED)
bioeth_module(genomics HOT LINKS
    bioeth_core Boost::headers PkgConfig::htslib PkgConfig::libdeflate PkgConfig::libzip PkgConfig::pugixml
    PkgConfig::utf8proc
)
