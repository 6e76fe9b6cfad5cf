add_executable(gas_bench main.cpp plot.cpp)
target_link_libraries(gas_bench PRIVATE bioeth_bench_support bioeth_gas_rig)
