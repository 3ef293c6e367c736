# An object library, so that the linker keeps the resources although nothing names them.
add_library(resources OBJECT)
target_link_libraries(resources PUBLIC Qt6::Core)
set_target_properties(resources PROPERTIES UNITY_BUILD OFF)

file(GLOB own CONFIGURE_DEPENDS examples/*.json lessons/*.json *.svg)
qt_add_resources(resources own PREFIX / BASE ${CMAKE_CURRENT_SOURCE_DIR} FILES ${own})

file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(resources manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})

# The manual's first page is the README's section on it, so that there is only one.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md)
file(READ ${PROJECT_SOURCE_DIR}/README.md readme)
string(REGEX MATCH "\n## Manual\n([^#]*)" section "${readme}")
file(CONFIGURE OUTPUT contents.md CONTENT "# DirectLoop manual\n@CMAKE_MATCH_1@" @ONLY)
qt_add_resources(resources contents PREFIX / BASE ${CMAKE_CURRENT_BINARY_DIR}
    FILES ${CMAKE_CURRENT_BINARY_DIR}/contents.md)
