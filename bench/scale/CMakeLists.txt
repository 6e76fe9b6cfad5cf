# It takes long, so its name keeps it out of `make bench`. `make bench-full` runs it.
add_executable(scale_runs scale_runs.cpp beside_release.cpp outages.cpp query_plot.cpp slow_blocks.cpp timers.cpp)
bioeth_units(scale_runs)
target_link_libraries(scale_runs PRIVATE bioeth_bench_support)
