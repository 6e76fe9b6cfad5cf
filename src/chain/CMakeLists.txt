pkg_check_modules(secp256k1 REQUIRED IMPORTED_TARGET GLOBAL libsecp256k1>=0.2)
find_package(OpenSSL 3 REQUIRED GLOBAL)
find_program(NODE node REQUIRED)
bioeth_module(chain LINKS bioeth_core bioeth_http PkgConfig::secp256k1 OpenSSL::Crypto)

set(contracts ${PROJECT_SOURCE_DIR}/contracts)
set(artifacts ${CMAKE_CURRENT_BINARY_DIR}/contracts.json)
file(GLOB_RECURSE contract_sources CONFIGURE_DEPENDS ${contracts}/src/*.sol ${contracts}/scripts/*.mjs)
add_custom_command(OUTPUT ${artifacts} DEPENDS ${contract_sources} ${contracts}/package-lock.json
    WORKING_DIRECTORY ${contracts} COMMENT "Compiling the contracts"
    COMMAND ${CMAKE_COMMAND} -E env BIOETH_CACHE=${BIOETH_CACHE} ${NODE} scripts/compile.mjs ${artifacts})
bioeth_embed(bioeth_chain contract_artifacts ${artifacts})
