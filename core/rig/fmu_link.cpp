// An FMU as the plant. Each input is held for one period of the model's own time, which stands still while
// the rig is not armed.
#include "core/rig/fmu/chosen_variables.h"
#include "core/rig/fmu/fmu_process.h"
#include "core/rig/fmu/step_clock.h"

#include <thread>

namespace dl {
namespace {

class FmuLink final : public RigLink {
public:
    FmuLink(const fmi::FmuFile& file, const Settings& settings)
        : input_(fmi::chooseVariables(file.description(), settings).input),
          takesAnyStepSize_(file.description().takesAnyStepSize), unit_(file, settings),
          period_(settings.numberOr(Key::RigPeriod, 1)) {}

    Arrival receive(double patience) override {
        Arrival arrival;
        if (!takesAnyStepSize_ && lastStep_.value_or(period_) != period_) {
            unit_.restart();
            lastStep_.reset();
            arrival.remarks.emplace_back(
                "It was started again, since it cannot change the size of its steps.");
        }
        if (unit_.isBusy()) {
            takeReadings(patience, arrival.remarks);
        } else {
            const double wait = offered_ ? patience : std::clamp(notBefore_ - steadySeconds(), 0.0, patience);
            std::this_thread::sleep_for(std::chrono::duration<double>(wait));
        }
        if (!unit_.isBusy() && !offered_ && steadySeconds() >= notBefore_) {
            offered_ = true;
            arrival.readings.push_back(readings_);
        }
        return arrival;
    }

    void prepare() override {
        armed_ = true;
        offered_ = false;
    }

    double sendable(double input, Interval limits) const override {
        const Interval whole{std::ceil(limits.lower), std::floor(limits.upper)};
        return fmi::valuesOf(input_.type)
            .clamp(input_.isReal() ? limits.clamp(input) : whole.clamp(std::round(input)));
    }

    void send(double input) override {
        constexpr double kWatchableSeconds = 0.02;
        if (armed_) {
            unit_.step(input, period_);
            lastStep_ = period_;
            notBefore_ = pace_ == Pace::Watchable ? steadySeconds() + kWatchableSeconds : 0;
        }
    }

    SafeInputFate makeSafe(double input, double /*period*/, Arrival& heard) override {
        const double deadline = steadySeconds() + kConfirmationSeconds;
        armed_ = false;
        while (unit_.isBusy() && steadySeconds() < deadline) {
            takeReadings(kListeningSeconds, heard.remarks);
        }
        offered_ = true;
        if (unit_.isBusy()) {
            return SafeInputFate::NotSent;
        }
        unit_.setInput(input);
        std::optional<State> taken;
        while (!taken) {
            taken = unit_.answer(kListeningSeconds, heard.remarks);
        }
        // A float holds it only so well.
        return std::abs(taken->back() - input) <= 1e-6 * std::abs(input) ? SafeInputFate::Confirmed
                                                                         : SafeInputFate::Unconfirmed;
    }

    double keptPeriod() const override { return period_; }
    void keepPeriod(double seconds) override { period_ = seconds; }
    double now() const override { return clock_.now(); }
    void setPace(Pace pace) override { pace_ = pace; }
    void setTimeout(std::optional<double> seconds) override { unit_.setTimeout(seconds); }

private:
    void takeReadings(double patience, Texts& remarks) {
        const std::optional<State> readings = unit_.answer(patience, remarks);
        if (!readings) {
            return;
        }
        readings_ = *readings;
        offered_ = false;
        if (lastStep_) {
            clock_.advance(*lastStep_);
        }
    }

    fmi::Variable input_;
    bool takesAnyStepSize_;
    fmi::FmuProcess unit_;
    double period_;
    std::optional<double> lastStep_; ///< in seconds; nothing since the unit was started
    bool armed_ = false;
    State readings_;
    bool offered_ = false; ///< those, to the loop
    Pace pace_ = Pace::Fastest;
    double notBefore_ = 0; ///< by the clock on the wall
    fmi::StepClock clock_;
};

} // namespace

const Protocol kFmuProtocol{
    .name = "fmu",
    .help = "a model from Simulink, Modelica or another tool, as a co-simulation FMU",
    .port = PortKind::ModelFile,
    .connect = [](const std::string& port, const Settings& settings) -> std::unique_ptr<RigLink> {
        return std::make_unique<FmuLink>(fmi::FmuFile(port), settings);
    },
    .programKeepsTime = true};

} // namespace dl
