#include "directloop/controller.h"

#include "core/base/error.h"
#include "core/session/session_file.h"
#include "core/settings/scenario.h"
#include "core/simulation/outside_loop.h"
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

dl::TrainingData dataOf(const Recording& recording) {
    const std::size_t states = recording.states.empty() ? 1 : recording.states.front().size();
    dl::TrainingData data{
        .input = {"u", "", recording.inputs}, .measuredStates = states, .breaks = recording.breaks};
    for (std::size_t state = 0; state < states; ++state) {
        data.states.push_back({"x" + std::to_string(state + 1)});
    }
    for (std::size_t row = 0; row < recording.states.size(); ++row) {
        if (recording.states[row].size() != states) {
            throw Error("Row " + std::to_string(row) + " has " +
                        std::to_string(recording.states[row].size()) + " states, but row 0 has " +
                        std::to_string(states) + ".");
        }
        for (std::size_t state = 0; state < states; ++state) {
            data.states[state].values.push_back(recording.states[row][state]);
        }
    }
    dl::validate(data);
    return data;
}

Step stepOf(const dl::StepRecord& record) {
    return {record.input, record.envelope.lower, record.envelope.upper, static_cast<Strip>(record.action),
            record.dictionary};
}

} // namespace

struct Controller::Parts {
    explicit Parts(const dl::Simulation& simulation)
        : rig(simulation), verdict(static_cast<Verdict>(
                               dl::weakestReport(simulation, dl::Progress(), simulation.steps()).verdict)) {}

    template <class Work>
    Step step(const Work& work) {
        const Step done = withPublicErrors([&] { return stepOf(work()); });
        rig.retrainIfDue();
        return done;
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
        return Controller(std::make_unique<Parts>(
            dl::isSessionFile(file)
                ? dl::loadSession(file, dl::makePlant, progress).withExperience()
                : dl::Simulation(dl::buildStudy(dl::loadScenario(file), dl::makePlant, progress))));
    });
}

Controller Controller::train(const Recording& recording, const std::vector<std::string>& settings) {
    return withPublicErrors([&] {
        // The recording stands in for a file that has been read already.
        dl::Study measured{.data = std::make_shared<const dl::TrainingData>(dataOf(recording))};
        for (const std::string& assignment : settings) {
            const dl::Setting& row = dl::setting(measured.settings.assign(assignment));
            if (row.stage <= dl::Stage::Validation) {
                throw Error(row.name + " applies to data files only. Prepare the recording yourself.");
            }
        }
        measured.settings.set(dl::Key::DataFile, dl::Texts{"recording"});
        dl::Progress progress;
        return Controller(std::make_unique<Parts>(
            dl::Simulation(dl::buildStudy(measured.settings, dl::makePlant, progress, measured))));
    });
}

std::size_t Controller::states() const {
    return parts_->rig.states();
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
