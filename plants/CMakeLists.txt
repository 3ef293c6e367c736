pkg_check_modules(MuParser REQUIRED IMPORTED_TARGET muparser)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(plants STATIC ${sources})
target_link_libraries(plants PUBLIC core PRIVATE PkgConfig::MuParser)
# Without fused multiply-adds a built-in plant rounds exactly as its typed equations do.
target_compile_options(plants PRIVATE -ffp-contract=off)
