add_compile_options(-Wall -Wextra -Wshadow -Werror -Wno-missing-field-initializers -fstack-protector-strong)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC 12 raises these falsely inside std::string and std::vector.
    add_compile_options(-Wno-restrict -Wno-stringop-overflow -Wno-array-bounds -Wno-maybe-uninitialized)
endif()

set(BIOETH_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize")
if(BIOETH_SANITIZE)
    add_compile_options(-fsanitize=${BIOETH_SANITIZE} -fno-omit-frame-pointer -g1)
    add_link_options(-fsanitize=${BIOETH_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DIR=${BIOETH_CACHE}/ccache CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD)
    add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--gc-sections LINKER:--as-needed)

# bioeth_module(NAME [HOT] LINKS ...): the library of all sources in this folder.
# HOT marks code with inner loops. The rest waits on other work, and compiles much sooner at -Og.
function(bioeth_module name)
    cmake_parse_arguments(PARSE_ARGV 1 module HOT "" LINKS)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
    list(FILTER sources EXCLUDE REGEX "/main.cpp$")
    add_library(bioeth_${name} STATIC ${sources})
    target_include_directories(bioeth_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
    target_link_libraries(bioeth_${name} PUBLIC ${module_LINKS})
    target_compile_options(bioeth_${name} PRIVATE $<IF:$<BOOL:${module_HOT}>,-O3,-Og>)
endfunction()

# bioeth_embed(TARGET SYMBOL FILE): defines `extern const std::string_view bioeth::embedded::SYMBOL`.
function(bioeth_embed target symbol file)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded_${symbol}.cpp)
    file(RELATIVE_PATH included ${CMAKE_BINARY_DIR} ${file})
    configure_file(${PROJECT_SOURCE_DIR}/cmake/embedded.cpp.in ${source} @ONLY)
    target_sources(${target} PRIVATE ${source})
    set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS ${file})
endfunction()

# bioeth_tests(NAME [NETWORK] LINKS ...): the test program NAME_tests of all sources in this folder.
# NETWORK marks tests that use the shared local network.
function(bioeth_tests name)
    cmake_parse_arguments(PARSE_ARGV 1 tests NETWORK "" LINKS)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_executable(${name}_tests ${sources})
    target_link_libraries(${name}_tests PRIVATE bioeth_test_support GTest::gmock_main ${tests_LINKS})
    add_dependencies(${name}_tests bioeth)
    add_test(NAME ${name} COMMAND ${name}_tests)
    set_tests_properties(${name} PROPERTIES TIMEOUT 2400)
    if(tests_NETWORK)
        target_link_libraries(${name}_tests PRIVATE bioeth_test_network)
        set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED network RESOURCE_LOCK network)
    endif()
endfunction()
