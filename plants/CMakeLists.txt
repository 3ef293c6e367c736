file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(plants STATIC ${sources})
target_link_libraries(plants PUBLIC core PRIVATE DirectLoop::muparser)
# Without fused multiply-adds a built-in plant rounds exactly as its typed equations do.
gcc_options(plants -ffp-contract=off)
