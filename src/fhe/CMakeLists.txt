find_package(TBB REQUIRED GLOBAL)
find_program(CARGO cargo REQUIRED)

# Checkouts share the target folder, so each takes its own copy of the library.
set(shim ${CMAKE_CURRENT_BINARY_DIR}/libtfhe_shim.a)
set(crate ${PROJECT_SOURCE_DIR}/tfhe-shim)
file(GLOB shim_sources CONFIGURE_DEPENDS ${crate}/Cargo.* ${crate}/src/*.rs)
add_custom_command(OUTPUT ${shim} DEPENDS ${shim_sources} USES_TERMINAL
    COMMAND ${CMAKE_COMMAND} -E env BIOETH_CACHE=${BIOETH_CACHE} ${PROJECT_SOURCE_DIR}/scripts/build-shim ${shim})
add_custom_target(tfhe_shim_build DEPENDS ${shim})
add_library(tfhe_shim INTERFACE)
# Ninja knows that linking needs the file, and so can compile while Cargo runs.
if(NOT CMAKE_GENERATOR STREQUAL Ninja)
    add_dependencies(tfhe_shim tfhe_shim_build)
endif()
if(BIOETH_SANITIZE STREQUAL thread)
    # ThreadSanitizer cannot see how Rust and TBB synchronise. It can be told to ignore a shared library, and what
    # parallel.cpp inlines of TBB is left out of its sight.
    set(shared_shim ${CMAKE_CURRENT_BINARY_DIR}/libtfhe_shim.so)
    add_custom_command(OUTPUT ${shared_shim} DEPENDS ${shim} tfhe_shim_build
        COMMAND ${CMAKE_CXX_COMPILER} -shared -o ${shared_shim} -Wl,--whole-archive ${shim} -Wl,--no-whole-archive
            -Wl,--allow-multiple-definition -Wl,-soname,libtfhe_shim.so)
    add_custom_target(tfhe_shim_shared DEPENDS ${shared_shim})
    add_dependencies(tfhe_shim tfhe_shim_shared)
    target_link_libraries(tfhe_shim INTERFACE ${shared_shim})
    set_source_files_properties(arithmetic/parallel.cpp PROPERTIES
        COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS BIOETH_THREAD_SANITIZER)
    # So is the arithmetic of bootstraps and gates, which is too slow when it is watched.
    set_source_files_properties(arithmetic/fourier.cpp arithmetic/gate.cpp arithmetic/multipliers.cpp
        arithmetic/wide_multipliers.cpp bootstrap/small_switch.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
else()
    target_link_libraries(tfhe_shim INTERFACE ${shim} ${CMAKE_DL_LIBS})
endif()
target_include_directories(tfhe_shim SYSTEM INTERFACE ${crate}/include)

bioeth_module(fhe HOT APART LINKS bioeth_core tfhe_shim TBB::tbb)
# A fused multiply-add rounds once where the two steps round twice, and results must not depend on the processor.
# Helpers that take or return vectors are all inlined (`flatten`), so their calling conventions never apply.
target_compile_options(bioeth_fhe PRIVATE -ffp-contract=off -Wno-psabi)
