set(manual ${CMAKE_CURRENT_BINARY_DIR}/bioeth.1)
set(notices ${CMAKE_CURRENT_BINARY_DIR}/THIRD-PARTY-NOTICES)
add_custom_command(OUTPUT ${manual} DEPENDS bioeth write-manual
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/write-manual $<TARGET_FILE:bioeth> ${manual})
add_custom_command(OUTPUT ${notices} DEPENDS write-notices ../tfhe-shim/Cargo.lock ../contracts/package-lock.json
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/write-notices ${notices})
add_custom_target(package_files DEPENDS ${manual} ${notices})

install(TARGETS bioeth DESTINATION bin)
install(FILES ${manual} DESTINATION share/man/man1)
install(FILES bioeth.bash DESTINATION share/bash-completion/completions RENAME bioeth)
install(FILES bioeth-coprocessor.service bioeth-kms.service DESTINATION lib/systemd/system)
install(FILES ${notices} ../README.md ../CHANGELOG.md ../SECURITY.md DESTINATION share/doc/bioeth)
install(DIRECTORY ../docs ../examples DESTINATION share/doc/bioeth)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The bioETH-Beacon maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Genomic Beacon whose counts, questions and answers stay encrypted")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The bioeth program for hospitals, researchers and operators, with a local test chain.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The units reload by kill(1), and HTTPS needs the system's roots.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, procps")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS plink2)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_PACKAGE_DIRECTORY ${CMAKE_BINARY_DIR}/package)
set(CPACK_STRIP_FILES ON)
include(CPack)
