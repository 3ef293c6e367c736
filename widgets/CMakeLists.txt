find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(widgets STATIC ${sources})
set_target_properties(widgets PROPERTIES AUTOMOC ON)
target_link_libraries(widgets PUBLIC core Qt6::Widgets Qt6::PrintSupport Qt6::Svg QCustomPlotQt6::QCustomPlotQt6)
target_compile_options(widgets PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(widgets PRIVATE ${standard_headers} <QtWidgets> <qcustomplot.h>)
