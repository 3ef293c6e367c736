#include "app/window/parts/pid_beside.h"

#include "core/design/pid_gains.h"

namespace dl {

void PidBeside::follow(const Simulation& simulation) {
    const Study& study = simulation.study();
    if (study_ && study_->law == study.law && givenPidOf(*study_) == givenPidOf(study)) {
        return;
    }
    study_ = simulation.sharedStudy();
    job_.abandon();
    gains_ = study.lawKind->needsPidGains ? study.pidGains : std::nullopt;
    if (!gains_) {
        job_.start(
            {},
            [study = study_, target = simulation.options().target](Progress& progress) {
                return pidGainsFor(*study, target, progress);
            },
            [this](const PidGains& gains) {
                gains_ = gains;
                emit found();
            });
    }
}

} // namespace dl
