#include "tests/support/scenarios.h"

#include "plants/equation_plant.h"

namespace dl::test {

class EquationTextTest : public QObject {
    Q_OBJECT

private slots:
    void spacesMayFollowAFunctionsName() {
        const Plant plant = equationPlant("x+ = sin (x) + 2 * (max \t (u, cos  (x)))", 1, {});
        QCOMPARE(plant.advance({0.5}, 0.25, {})[0], std::sin(0.5) + 2 * std::cos(0.5));
        DL_VERIFY_CONTAINS(refusal([] { equationPlant("x+ = sin  (gain) + u", 1, {}); }), "column 12");
    }
};

DL_TEST_SUITE(EquationTextTest)

} // namespace dl::test

#include "equation_text_test.moc"
