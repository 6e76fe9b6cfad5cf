bioeth_module(service LINKS bioeth_protocol)
set_source_files_properties(service.cpp PROPERTIES COMPILE_DEFINITIONS BIOETH_VERSION="${PROJECT_VERSION}")
