add_library(bioeth_bench_support STATIC bench.cpp counts.cpp dense_dataset.cpp lookups.cpp report.cpp time_plot.cpp)
target_include_directories(bioeth_bench_support PUBLIC ..)
target_link_libraries(bioeth_bench_support PUBLIC bioeth_svg bioeth_test_network)
target_compile_definitions(bioeth_bench_support PRIVATE BIOETH_BENCH_RESULTS="${CMAKE_BINARY_DIR}/bench-results")
