add_executable(gas_bench main.cpp plot.cpp)
target_link_libraries(gas_bench PRIVATE bioeth_gas_rig)
target_include_directories(gas_bench PRIVATE ..)
