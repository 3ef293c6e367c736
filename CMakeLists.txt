cmake_minimum_required(VERSION 3.25)
project(DirectLoop VERSION 1.2.0 DESCRIPTION "On-line direct data-driven control" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Else moc would wait for the libraries of its target to be built, and linting would have to build them.
set(CMAKE_AUTOGEN_ORIGIN_DEPENDS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Most of the time of a build goes to reading library headers and instantiating their templates. So those headers are
# precompiled, and a batch of sources shares the rest.
option(CMAKE_UNITY_BUILD "Compile sources in batches" ON)
set(DIRECTLOOP_BATCH 24 CACHE STRING "Sources in a batch; 0 for a whole target")
set(CMAKE_UNITY_BUILD_BATCH_SIZE ${DIRECTLOOP_BATCH})
set(standard_headers
    <algorithm> <array> <chrono> <cmath> <complex> <deque> <filesystem> <functional> <future> <map> <memory> <mutex>
    <numeric> <optional> <ranges> <set> <span> <sstream> <string> <thread> <variant> <vector>)

option(DIRECTLOOP_TESTS "Build the tests" ON)
option(DIRECTLOOP_WERROR "Treat compiler warnings as errors" OFF)
set(DIRECTLOOP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(MSVC)
    add_compile_options(/W3 /utf-8 /bigobj /permissive- $<$<BOOL:${DIRECTLOOP_WERROR}>:/WX>)
else()
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    add_compile_options(-Wall -Wextra $<$<BOOL:${DIRECTLOOP_WERROR}>:-Werror>)
    # Option structs are filled by designated initializers that leave the rest at their defaults.
    add_compile_options(-Wno-missing-field-initializers)
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    message(FATAL_ERROR "MinGW's GCC 12 garbles file names that are not ASCII. Use a later one, such as Debian 13's.")
endif()
if(WIN32)
    add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12's optimiser raises these on correct uses of std::string, std::variant and std::optional.
    add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()
if(DIRECTLOOP_SANITIZE)
    add_compile_options(-fsanitize=${DIRECTLOOP_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${DIRECTLOOP_SANITIZE})
endif()

include(GNUInstallDirs)
include(resources/cmake/Libraries.cmake)

add_subdirectory(core)
add_subdirectory(plants)
add_subdirectory(widgets)
add_subdirectory(resources)
add_subdirectory(app)
include(resources/packaging/Packaging.cmake)
if(DIRECTLOOP_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
