file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(WIN32)
    list(FILTER sources EXCLUDE REGEX /core/platform/posix/)
    set(system_libraries shell32 winmm ws2_32)
else()
    list(FILTER sources EXCLUDE REGEX /core/platform/windows/)
    set(system_libraries ${CMAKE_DL_LIBS})
endif()
add_library(core STATIC ${sources})
target_include_directories(core PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(core SYSTEM PRIVATE ${nanoflann_INCLUDE_DIR})
target_link_libraries(core
    PUBLIC Boost::headers Threads::Threads $<TARGET_NAME_IF_EXISTS:FastFloat::fast_float>
    PRIVATE Eigen3::Eigen Boost::serialization nlohmann_json::nlohmann_json DirectLoop::hwy DirectLoop::nlopt
        DirectLoop::hdf5 DirectLoop::zip DirectLoop::pugixml DirectLoop::zlib DirectLoop::modbus ${system_libraries})

target_precompile_headers(core PRIVATE ${standard_headers})

# A batch is a top folder, so that a new file leaves the others as they are. Files that use Eigen are slow and seldom
# change, and have batches of their own, in which they share its templates.
if(DIRECTLOOP_BATCH)
    set_target_properties(core PROPERTIES UNITY_BUILD_MODE GROUP)
    foreach(source ${sources})
        cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE path)
        string(REGEX MATCH "^(import/table|[a-z]+)" folder ${path})
        string(MAKE_C_IDENTIFIER ${folder} batch)
        file(STRINGS ${source} eigen REGEX "^#include .*(Eigen/|linear/(state_space|riccati))" LIMIT_COUNT 1)
        if(eigen AND path MATCHES "^(model/(fitting|diagnostics)|import|numeric|control/shapers)/")
            set(batch eigen_fitting)
        elseif(eigen)
            set(batch eigen_systems)
        endif()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${batch})
    endforeach()
endif()

# The C that an export is made of is kept as C, and built in as text.
file(GLOB c_parts CONFIGURE_DEPENDS export/c/*.in)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${c_parts})
set(templates "")
foreach(part ${c_parts})
    cmake_path(GET part STEM name)
    file(READ ${part} text)
    string(APPEND templates "inline constexpr std::string_view ${name} = R\"c99(${text})c99\";\n")
endforeach()
configure_file(export/templates.h.in firmware_templates.h @ONLY)
target_include_directories(core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# The hot loops. Highway includes their file again for each instruction set, so it must stand alone.
set_source_files_properties(numeric/passes.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS $<$<NOT:$<OR:$<CONFIG:Debug>,$<BOOL:${MSVC}>>>:-O3>)
if(DIRECTLOOP_SANITIZE MATCHES address)
    # Marking the scope of every vector would keep it out of the registers, and make the passes ten times slower.
    set_property(SOURCE numeric/passes.cpp APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-address-use-after-scope)
endif()
