# Keys take minutes to make, so they are kept between runs, for as long as the code that makes them stays the same.
file(GLOB key_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src/ceremony/*.?pp)
list(APPEND key_sources tfhe-shim/Cargo.lock tfhe-shim/src/curve.rs tfhe-shim/src/parameters.rs tfhe-shim/src/seeded_keys.rs
    src/fhe/arithmetic/gadgets.hpp src/fhe/batch/parameters.hpp src/fhe/batch/switching_key.cpp src/fhe/batch/upload_key.cpp
    src/fhe/keys/threshold.cpp src/protocol/key_manifest.cpp)
foreach(source IN LISTS key_sources)
    file(SHA256 ${PROJECT_SOURCE_DIR}/${source} hash)
    string(SHA256 key_version "${key_version}${hash}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${source})
endforeach()
string(SUBSTRING ${key_version} 0 12 key_version)

file(CREATE_LINK ${BIOETH_CACHE}/test-keys/${key_version} ${CMAKE_BINARY_DIR}/test-keys SYMBOLIC)

set(home ${CMAKE_BINARY_DIR}/test-network)
set(contracts ${PROJECT_SOURCE_DIR}/contracts)
set(outsider ${CMAKE_CURRENT_BINARY_DIR}/Outsider.hex)
add_custom_command(OUTPUT ${outsider} DEPENDS ${contracts}/test/support/Outsider.sol WORKING_DIRECTORY ${contracts}
    COMMAND ${CMAKE_COMMAND} -E env BIOETH_CACHE=${BIOETH_CACHE}
        ${NODE} scripts/compile-fixture.mjs test/support/Outsider.sol ${outsider})
set_source_files_properties(stranger.cpp PROPERTIES COMPILE_DEFINITIONS BIOETH_OUTSIDER="${outsider}")
add_library(bioeth_test_network STATIC network.cpp ceremony.cpp consortium.cpp faulty_node.cpp flood.cpp hand_upload.cpp
    query_stream.cpp stranger.cpp ${outsider})
target_link_libraries(bioeth_test_network PUBLIC bioeth_batch_cheats bioeth_test_support bioeth_devnet bioeth_tiers)
target_compile_definitions(bioeth_test_network PRIVATE BIOETH_CACHE="${BIOETH_CACHE}"
    BIOETH_TEST_HOME="${home}" BIOETH_TEST_KEYS="${BIOETH_CACHE}/test-keys/${key_version}")
bioeth_units(bioeth_test_network)
add_dependencies(bioeth_test_network bioeth)

# The first test that needs the network starts it. A run begins and ends with none.
foreach(phase SETUP CLEANUP)
    string(TOLOWER network_${phase} name)
    add_test(NAME ${name} COMMAND sh -c "\"$0\" --home \"$1\" dev down && rm -rf \"$1\"" $<TARGET_FILE:bioeth> ${home})
    set_tests_properties(${name} PROPERTIES FIXTURES_${phase} network)
endforeach()
