# Finds the libraries on any system, and keeps each compiler's flags to that compiler.

find_package(PkgConfig QUIET)

# Makes the target DirectLoop::NAME. pkg-config goes first, since some distributions' CMake packages fail where the
# library's tools are not installed. Of the package's targets, the first that exists is taken.
function(find_dependency_as name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "MODULE;PACKAGE;HEADER" "TARGETS;LIBRARIES")
    if(PKG_CONFIG_FOUND AND arg_MODULE)
        pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${arg_MODULE})
    endif()
    if(NOT TARGET PkgConfig::${name} AND arg_PACKAGE)
        find_package(${arg_PACKAGE} QUIET GLOBAL)
    endif()
    add_library(DirectLoop::${name} INTERFACE IMPORTED GLOBAL)
    foreach(target PkgConfig::${name} ${arg_TARGETS})
        if(TARGET ${target})
            target_link_libraries(DirectLoop::${name} INTERFACE ${target})
            return()
        endif()
    endforeach()
    find_path(${name}_INCLUDE_DIR ${arg_HEADER} PATH_SUFFIXES ${name})
    find_library(${name}_LIBRARY NAMES ${arg_LIBRARIES} ${name})
    if(NOT ${name}_INCLUDE_DIR OR NOT ${name}_LIBRARY)
        message(FATAL_ERROR "The library ${name} was not found. Install it, or set ${name}_INCLUDE_DIR and ${name}_LIBRARY.")
    endif()
    target_include_directories(DirectLoop::${name} INTERFACE ${${name}_INCLUDE_DIR})
    target_link_libraries(DirectLoop::${name} INTERFACE ${${name}_LIBRARY})
endfunction()

# For the compilers that take GCC's flags, which Clang does too.
function(gcc_options target)
    if(NOT MSVC)
        target_compile_options(${target} PRIVATE ${ARGN})
    endif()
endfunction()

find_package(Threads REQUIRED)
find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg PrintSupport SerialPort)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS serialization)
find_package(nlohmann_json 3.11 REQUIRED)
# Asking for 3.4 would reject Eigen 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen 3.4 or later is needed, but ${Eigen3_VERSION} was found.")
endif()

find_dependency_as(hwy MODULE libhwy PACKAGE hwy TARGETS hwy::hwy HEADER hwy/highway.h)
find_dependency_as(nlopt MODULE nlopt PACKAGE NLopt TARGETS NLopt::nlopt HEADER nlopt.h)
find_dependency_as(hdf5 MODULE hdf5 PACKAGE HDF5 TARGETS HDF5::HDF5 hdf5::hdf5 HEADER hdf5.h)
find_dependency_as(zip MODULE libzip PACKAGE libzip TARGETS libzip::zip HEADER zip.h)
find_dependency_as(pugixml MODULE pugixml PACKAGE pugixml TARGETS pugixml::pugixml HEADER pugixml.hpp)
find_dependency_as(zlib MODULE zlib PACKAGE ZLIB TARGETS ZLIB::ZLIB HEADER zlib.h LIBRARIES z)
find_dependency_as(modbus MODULE libmodbus HEADER modbus.h)
find_dependency_as(muparser MODULE muparser PACKAGE muparser TARGETS muparser::muparser HEADER muParser.h)
find_dependency_as(qcustomplot PACKAGE QCustomPlotQt6 TARGETS QCustomPlotQt6::QCustomPlotQt6 HEADER qcustomplot.h
    LIBRARIES QCustomPlotQt6 qcustomplot-qt6 qcustomplot2)

# These are only headers. The second is needed only with libc++.
find_path(nanoflann_INCLUDE_DIR nanoflann.hpp REQUIRED)
find_package(FastFloat QUIET)
