bioeth_tests(gateway NETWORK LINKS bioeth_gateway)
add_custom_target(gateway_test_tools COMMAND ${PROJECT_SOURCE_DIR}/scripts/install-npm-packages ${CMAKE_CURRENT_SOURCE_DIR})
add_dependencies(gateway_tests gateway_test_tools)

# For `make check`: those that need neither keys nor a browser.
add_test(NAME gateway_plain COMMAND gateway_tests --gtest_filter=-RealGateway.*:QueryList.*:*Chromium*)

# Only `make test-full` installs nginx.
add_test(NAME behind_nginx COMMAND gateway_tests --gtest_filter=*ByNginx*)
set_tests_properties(behind_nginx PROPERTIES LABELS long)
