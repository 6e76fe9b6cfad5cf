pkg_check_modules(htslib REQUIRED IMPORTED_TARGET GLOBAL htslib)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1)
bioeth_module(reading HOT LINKS
    bioeth_core PkgConfig::htslib PkgConfig::libzip PkgConfig::pugixml PkgConfig::utf8proc PkgConfig::yaml
)
