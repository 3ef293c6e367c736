# A connected rig, with no widgets.
file(GLOB sources CONFIGURE_DEPENDS rig/*.cpp)
add_library(serial_rig STATIC ${sources})
target_link_libraries(serial_rig PUBLIC core PRIVATE Qt6::SerialPort)

file(GLOB sources CONFIGURE_DEPENDS *.cpp cli/*.cpp document/*.cpp report/*.cpp window/*.cpp window/*/*.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(app STATIC ${sources})
set_target_properties(app PROPERTIES AUTOMOC ON)
target_compile_definitions(app PRIVATE DL_VERSION="${PROJECT_VERSION}")
target_link_libraries(app PUBLIC widgets plants serial_rig PRIVATE nlohmann_json::nlohmann_json INTERFACE $<TARGET_OBJECTS:resources>)
add_dependencies(app resources)
# This code only waits for the user or for the core.
gcc_options(app $<$<CONFIG:Release>:-Og>)
target_precompile_headers(app REUSE_FROM widgets)

add_executable(directloop main.cpp)
target_link_libraries(directloop PRIVATE app)

# Elsewhere it is only compiled, so that the compiler and the linter see it.
if(WIN32)
    add_executable(directloop-helper helper/main.cpp)
    install(TARGETS directloop-helper)
else()
    add_library(directloop-helper OBJECT helper/main.cpp)
endif()
target_link_libraries(directloop-helper PRIVATE core)

# The library for other programs. It needs no Qt, and exports nothing but its one header.
add_library(library SHARED library/controller.cpp)
target_link_libraries(library PRIVATE plants)
if(LINUX)
    target_link_options(library PRIVATE LINKER:--exclude-libs,ALL)
endif()
target_compile_features(library PUBLIC cxx_std_20)
target_sources(library PUBLIC FILE_SET HEADERS BASE_DIRS library FILES library/directloop/controller.h)
set_target_properties(library PROPERTIES
    OUTPUT_NAME directloop EXPORT_NAME Controller VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
