#include "tests/rig/heater_sketch.h"

#include "core/export/sketch_export.h"
#include "tests/rig/emulators.h"
#include "tests/support/rigs.h"

namespace dl::test {

std::shared_ptr<const Study> fastHeaterStudy() {
    return heaterStudyWith(1 / kHeaterSpeed, {});
}

std::shared_ptr<const Study> heaterStudyWith(double period, Texts settings) {
    Rig rig = rigNamed("heater");
    rig.levels = {45, 55};
    rig.hold = 400;
    TrainingData record = recordOf(rig, 1);
    record.sampleTime = period;
    settings.insert(settings.end(), {"rig.max=70", "rig.safe_input=0"});
    return studyOf(rig, record, settings);
}

QString buildHeaterSketch(const Workshop& workshop, const FirmwarePlan& plan, const QString& reading,
                          const QString& starting) {
    SketchExport exported = exportAsSketch(plan, "oven");
    exported.wiring = QString::fromStdString(exported.wiring)
                          .replace("return volts;", reading)
                          .replace("void startWiring() {", "void startWiring() {" + starting)
                          .toStdString();
    std::filesystem::remove_all(workshop.path("oven"));
    writeSketch(exported, workshop.path());
    return buildSketchForEmulator(workshop, "oven", *plan.budget.board);
}

} // namespace dl::test
