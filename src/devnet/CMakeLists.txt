bioeth_module(devnet LINKS bioeth_ceremony bioeth_client bioeth_kms)

# The program looks for anvil beside itself, and an installed one in libexec.
file(GLOB anvil ${PROJECT_SOURCE_DIR}/contracts/node_modules/@foundry-rs/anvil-*/bin/anvil)
if(NOT anvil)
    message(FATAL_ERROR "anvil is not installed; `make` installs it")
endif()
file(CREATE_LINK ${anvil} ${CMAKE_BINARY_DIR}/anvil SYMBOLIC)
install(PROGRAMS ${anvil} DESTINATION libexec/bioeth)
