bioeth_module(cli LINKS
    bioeth_core
    bioeth_genomics
)
set_source_files_properties(command.cpp PROPERTIES COMPILE_DEFINITIONS BIOETH_VERSION="${PROJECT_VERSION}")
add_executable(bioeth main.cpp)
target_link_libraries(bioeth PRIVATE bioeth_cli)
