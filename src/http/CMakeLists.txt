find_package(Boost 1.81 REQUIRED GLOBAL)
find_package(CURL REQUIRED GLOBAL)
find_package(OpenSSL 3 REQUIRED GLOBAL)
bioeth_module(http LINKS bioeth_core Boost::headers CURL::libcurl OpenSSL::SSL)
target_compile_definitions(bioeth_http PRIVATE BOOST_ASIO_DISABLE_BOOST_DATE_TIME)
if(BIOETH_SANITIZE MATCHES thread AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC warns that TSan cannot follow Asio's fences. Work passes between our threads under Asio's mutexes, which it can.
    target_compile_options(bioeth_http PUBLIC -Wno-tsan)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # In a unit, GCC takes a coroutine's frame for a class in a header.
    target_compile_options(bioeth_http PRIVATE -Wno-subobject-linkage)
endif()
