#include "directloop/controller.h"

#include "core/base/error.h"
#include "core/rig/safety.h"
#include "core/run/outside_loop.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "core/verdict/outcome.h"
#include "plants/registry.h"

namespace directloop {
namespace {

template <class Work>
auto withPublicErrors(const Work& work) {
    try {
        return work();
    } catch (const dl::InputError& fault) {
        throw Error(fault.what());
    }
}

/// `noun` names what a row holds, and `prefix` each signal.
std::vector<dl::Signal> signalsOf(const std::vector<std::vector<double>>& rows, std::size_t count,
                                  const std::string& noun, const std::string& prefix) {
    std::vector<dl::Signal> signals;
    for (std::size_t index = 0; index < count; ++index) {
        signals.push_back({prefix + std::to_string(index + 1)});
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (rows[row].size() != count) {
            throw Error("Row " + std::to_string(row) + " has " + std::to_string(rows[row].size()) + " " +
                        noun + ", but row 0 has " + std::to_string(count) + ".");
        }
        for (std::size_t index = 0; index < count; ++index) {
            signals[index].values.push_back(rows[row][index]);
        }
    }
    return signals;
}

dl::TrainingData dataOf(const Recording& recording, const DisturbanceRecording& measured,
                        const dl::Settings& settings) {
    const std::size_t states = recording.states.empty() ? 1 : recording.states.front().size();
    dl::TrainingData data{.input = {"u", "", recording.inputs},
                          .states = signalsOf(recording.states, states, "states", "x"),
                          .measuredStates = states,
                          .breaks = recording.breaks,
                          .disturbances = signalsOf(measured.rows,
                                                    measured.rows.empty() ? 0 : measured.rows.front().size(),
                                                    "disturbances", "d"),
                          .opposingInput = settings.text(dl::Key::DataOpposingInput)};
    dl::validate(data);
    dl::requireMovingDisturbances(data);
    return data;
}

dl::NoResponseAction actionOf(const dl::Settings& settings, const dl::Study& study) {
    dl::NoResponseAction action = dl::noResponseActionOf(settings, study);
    if (action.stops) {
        // A step must return a number, so this refuses settings that give no safe one.
        action.safeInput = dl::safeInputOf(settings, study.calibration().inputLimits);
    }
    return action;
}

Step stepOf(const dl::StepRecord& record) {
    return {record.input, record.envelope.lower, record.envelope.upper, static_cast<Strip>(record.action),
            record.dictionary};
}

} // namespace

struct Controller::Parts {
    /// `settings` are the user's latest.
    Parts(const dl::Simulation& simulation, const dl::Settings& settings)
        : rig(simulation, actionOf(settings, simulation.study())),
          verdict(static_cast<Verdict>(
              dl::weakestReport(simulation, dl::Progress(), simulation.steps()).verdict)) {}
    explicit Parts(const std::shared_ptr<const dl::Study>& study)
        : Parts(dl::Simulation(study), study->settings) {}

    template <class Work>
    Step step(const Work& work) {
        // Only now is the input known that the last step led to.
        rig.retrainIfDue();
        return withPublicErrors([&] { return stepOf(work()); });
    }

    dl::OutsideLoop rig;
    Verdict verdict;
};

Controller::Controller(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Controller::Controller(Controller&& other) noexcept = default;
Controller& Controller::operator=(Controller&& other) noexcept = default;
Controller::~Controller() = default;

Controller Controller::load(const std::filesystem::path& file) {
    return withPublicErrors([&] {
        dl::Progress progress;
        if (dl::isSessionFile(file)) {
            const dl::Session session = dl::loadSession(file, dl::makePlant, progress);
            return Controller(std::make_unique<Parts>(session.withLearnedState(), session.settings));
        }
        return Controller(
            std::make_unique<Parts>(dl::buildStudy(dl::loadScenario(file), dl::makePlant, progress)));
    });
}

Controller Controller::train(const Recording& recording, const std::vector<std::string>& settings) {
    return train(recording, {}, settings);
}

Controller Controller::train(const Recording& recording, const DisturbanceRecording& disturbances,
                             const std::vector<std::string>& settings) {
    return withPublicErrors([&] {
        dl::KnownRecord measured;
        for (const std::string& assignment : settings) {
            const dl::Setting& row = dl::setting(measured.settings.assign(assignment));
            if (row.stage <= dl::Stage::Validation && row.key != dl::Key::DataOpposingInput) {
                throw Error(row.name + " applies to data files only. Prepare the recording yourself.");
            }
        }
        // The recording stands in for a file that has been read already.
        measured.data =
            std::make_shared<const dl::TrainingData>(dataOf(recording, disturbances, measured.settings));
        measured.settings.set(dl::Key::DataFile, dl::Texts{"recording"});
        dl::Progress progress;
        return Controller(std::make_unique<Parts>(
            dl::buildStudy(measured.settings, dl::makePlant, progress, dl::cacheOf(measured))));
    });
}

std::size_t Controller::states() const {
    return parts_->rig.states();
}

std::size_t Controller::disturbances() const {
    return parts_->rig.disturbances();
}

void Controller::measure(std::span<const double> disturbances) {
    withPublicErrors([&] { parts_->rig.measure(disturbances); });
}

std::vector<std::string> Controller::warnings() const {
    return parts_->rig.warnings();
}

void Controller::applied(double input) {
    withPublicErrors([&] { parts_->rig.noteApplied(input); });
}

bool Controller::stopped() const {
    return !parts_->rig.stopReason().empty();
}

Verdict Controller::verdict() const {
    return parts_->verdict;
}

Step Controller::step(std::span<const double> state, double target) {
    return parts_->step([&] { return parts_->rig.track(state, target); });
}

Step Controller::stepAhead(std::span<const double> state,
                           const std::function<double(std::size_t)>& targetAfter) {
    return parts_->step([&] { return parts_->rig.trackAhead(state, targetAfter); });
}

Step Controller::step(std::span<const double> state) {
    return parts_->step([&] { return parts_->rig.trackOwnTargets(state); });
}

Step Controller::follow(std::span<const double> state, std::span<const double> reference) {
    return parts_->step([&] { return parts_->rig.follow(state, reference); });
}

} // namespace directloop
