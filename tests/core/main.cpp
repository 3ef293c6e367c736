#include "core/rig/fmu/fmu_process.h"
#include "tests/support/suite.h"

#include <QCoreApplication>

int main(int argc, char** argv) {
    dl::fmi::hostFmuIfAsked({argv, argv + argc});
    const QCoreApplication application(argc, argv);
    return dl::test::runSuites(QCoreApplication::arguments());
}
