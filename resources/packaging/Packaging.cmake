# What `cmake --install` puts where, and the Debian package that `cpack` makes of it.
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/DirectLoop)

install(TARGETS directloop)
install(TARGETS library EXPORT DirectLoop FILE_SET HEADERS INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT DirectLoop NAMESPACE DirectLoop:: FILE DirectLoopConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(DirectLoopConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/DirectLoopConfigVersion.cmake DESTINATION ${package_folder})

set(manual_page ${PROJECT_BINARY_DIR}/directloop.1.gz)
add_custom_command(OUTPUT ${manual_page} DEPENDS ${here}/directloop.1 COMMAND gzip -9nc ${here}/directloop.1 > ${manual_page})
add_custom_target(manual_page ALL DEPENDS ${manual_page})
install(FILES ${manual_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${here}/directloop.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ${here}/directloop.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES ${here}/../directloop.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES ${here}/copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/directloop)
install(DIRECTORY ${here}/../arduino DESTINATION ${CMAKE_INSTALL_DATADIR}/directloop)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/directloop)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME directloop)
set(CPACK_PACKAGE_CONTACT "The DirectLoop maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Learns a controller for a nonlinear plant straight from measured or generated\n"
    "data, checks the conditions of its stability theorem, and plots the closed\n"
    "loop as it runs. Runs serial rigs, exports the controller as C, and\n"
    "includes a library for other programs.")
string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded at run time, so no linker record names them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-noto-core, fonts-dejavu-core")
include(CPack)
