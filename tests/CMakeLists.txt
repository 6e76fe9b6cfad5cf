find_package(GTest REQUIRED)

add_library(bioeth_test_support STATIC support/support.cpp)
target_include_directories(bioeth_test_support PUBLIC .)
target_link_libraries(bioeth_test_support PUBLIC bioeth_core)
target_compile_definitions(bioeth_test_support PRIVATE
    BIOETH_PROGRAM="$<TARGET_FILE:bioeth>" BIOETH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_test(NAME contracts COMMAND npm test WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/contracts)

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
    cmake_path(GET suite PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
