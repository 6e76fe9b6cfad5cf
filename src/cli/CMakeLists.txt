bioeth_module(cli LINKS
    bioeth_attack
    bioeth_ceremony
    bioeth_client
    bioeth_coprocessor
    bioeth_devnet
    bioeth_gateway
    bioeth_genomics
    bioeth_kms
    bioeth_tiers
)
set_source_files_properties(options/command.cpp PROPERTIES COMPILE_DEFINITIONS BIOETH_VERSION="${PROJECT_VERSION}")
add_executable(bioeth main.cpp)
target_link_libraries(bioeth PRIVATE bioeth_cli)
foreach(example panel hospital-1 hospital-2 hospital-3 hospital-4)
    string(MAKE_C_IDENTIFIER example_${example} symbol)
    bioeth_embed(bioeth_cli ${symbol} ${PROJECT_SOURCE_DIR}/examples/${example}.vcf)
endforeach()
