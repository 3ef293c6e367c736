find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(widgets STATIC ${sources})
set_target_properties(widgets PROPERTIES AUTOMOC ON)
target_link_libraries(widgets PUBLIC core Qt6::Widgets Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6 PRIVATE Qt6::Svg)
target_compile_options(widgets PRIVATE ${light_optimisation})
target_precompile_headers(widgets PRIVATE ${standard_headers} <QtWidgets> <qcustomplot.h>)
