find_package(Qt6 REQUIRED COMPONENTS Test)
find_dependency_as(matio MODULE matio HEADER matio.h)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
# The benchmarks bring their own build of it.
set_source_files_properties(support/plain_controller.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(test_support PUBLIC plants Qt6::Test)
target_compile_definitions(test_support PRIVATE DL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program holds many suites; each file NAME_test.cpp is one CTest test.
function(add_test_program program)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
    file(GLOB sources CONFIGURE_DEPENDS ${arg_SOURCES})
    add_executable(${program} ${sources})
    set_target_properties(${program} PROPERTIES AUTOMOC ON)
    # Tests hold little that is worth optimising, and much that takes long to.
    gcc_options(${program} -O1)
    target_link_libraries(${program} PRIVATE test_support ${arg_LIBRARIES})
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
    foreach(source ${sources})
        cmake_path(GET source STEM suite)
        add_test(NAME ${suite} COMMAND ${program} ${suite})
        set_tests_properties(${suite} PROPERTIES LABELS ${program} 
            ENVIRONMENT "QT_QPA_PLATFORM=offscreen;QTEST_FUNCTION_TIMEOUT=900000")
    endforeach()
endfunction()

add_test_program(model_tests SOURCES core/*.cpp plants/*.cpp LIBRARIES DirectLoop::matio DirectLoop::zip DirectLoop::zlib)

# The document and the workers without the window, so that the sanitizers need not build that.
set(document checks document job playback run_worker)
list(TRANSFORM document REPLACE .+ ${PROJECT_SOURCE_DIR}/app/document/\\0.cpp)
add_test_program(thread_tests SOURCES threads/*.cpp core/main.cpp ${document} LIBRARIES serial_rig Qt6::Widgets)

add_test_program(app_tests SOURCES app/*.cpp LIBRARIES app library)
target_compile_definitions(app_tests PRIVATE DL_BINARY_DIR="${PROJECT_BINARY_DIR}" DL_CMAKE="${CMAKE_COMMAND}")
add_dependencies(app_tests directloop manual_page)

# Rigs and the exported C, without the window and with it.
add_test_program(rig_tests SOURCES rig/*.cpp core/main.cpp LIBRARIES serial_rig DirectLoop::zip)
add_test_program(rig_window_tests LIBRARIES app DirectLoop::zip
    SOURCES rig_window/*.cpp app/main.cpp app/user.cpp rig/workshop.cpp rig/emulators.cpp rig/heater_sketch.cpp
        rig/heater_fmu.cpp rig/modbus_plc.cpp)
foreach(program rig_tests rig_window_tests)
    target_compile_definitions(${program} PRIVATE DL_BINARY_DIR="${PROJECT_BINARY_DIR}")
endforeach()
if(NOT DIRECTLOOP_SANITIZE)
    add_dependencies(rig_tests directloop)
endif()

# Built here so that the compiler and the linter see them. The install test and scripts/fuzz build them for real.
add_library(consumer OBJECT consumer/main.cpp)
target_link_libraries(consumer PRIVATE library)
add_library(fuzz_target OBJECT fuzz/reader_fuzzer.cpp)
target_link_libraries(fuzz_target PRIVATE core)

add_executable(rig_table rig_table/main.cpp)
target_link_libraries(rig_table PRIVATE test_support)

add_executable(endurance_table EXCLUDE_FROM_ALL endurance_table/main.cpp rig/workshop.cpp)
target_link_libraries(endurance_table PRIVATE test_support)
target_compile_definitions(endurance_table PRIVATE DL_BINARY_DIR="${PROJECT_BINARY_DIR}")

find_package(benchmark QUIET)
if(benchmark_FOUND)
    file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp)
    add_executable(benchmarks EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(benchmarks PRIVATE baseline app test_support benchmark::benchmark)
    # It replaces malloc, which must come after every declaration of that.
    set_source_files_properties(benchmarks/measure.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    # The baseline gets all that the compiler can do for this very machine.
    add_library(baseline OBJECT EXCLUDE_FROM_ALL support/plain_controller.cpp)
    gcc_options(baseline -O3 -march=native)
    target_link_libraries(baseline PRIVATE core)
endif()
