cmake_minimum_required(VERSION 3.25)
project(bioeth VERSION 0.2.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
set(BIOETH_CACHE "$ENV{HOME}/.cache/bioeth" CACHE PATH "Build cache that checkouts share")

include(cmake/Modules.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

# Every folder with a CMakeLists.txt is a module, and names its own dependencies.
file(GLOB modules CONFIGURE_DEPENDS src/*/CMakeLists.txt)
foreach(module IN LISTS modules)
    cmake_path(GET module PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()

add_subdirectory(packaging)

option(BIOETH_TESTS "Build the tests and benchmarks too, which need libraries of their own" OFF)
if(BIOETH_TESTS)
    enable_testing()
    add_subdirectory(tests)

    file(GLOB benchmarks CONFIGURE_DEPENDS bench/*/CMakeLists.txt)
    foreach(benchmark IN LISTS benchmarks)
        cmake_path(GET benchmark PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
endif()
