find_package(Boost 1.81 REQUIRED GLOBAL)
find_package(CURL REQUIRED GLOBAL)
find_package(OpenSSL 3 REQUIRED GLOBAL)
bioeth_module(http LINKS bioeth_core Boost::headers CURL::libcurl OpenSSL::SSL)
