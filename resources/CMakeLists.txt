# An object library, so that the linker keeps the resources although nothing names them.
add_library(resources OBJECT)
target_link_libraries(resources PUBLIC Qt6::Core)
set_target_properties(resources PROPERTIES UNITY_BUILD OFF)

file(GLOB own CONFIGURE_DEPENDS examples/*.json lessons/*.json *.svg)
qt_add_resources(resources own PREFIX / BASE ${CMAKE_CURRENT_SOURCE_DIR} FILES ${own})

file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(resources manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})
