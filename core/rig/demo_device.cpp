#include "core/rig/demo_device.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/wire_text.h"

#include <thread>
#include <utility>

namespace dl {
namespace {

/// It needs no thread: each call first catches up with the periods that have passed.
class DemoDevice final : public ByteStream {
public:
    explicit DemoDevice(double period) : period_(period), watchdog_(std::max(3 * period, 0.5)) {}

    std::string read(double patience) override {
        if (printed_.empty()) {
            std::this_thread::sleep_for(
                std::chrono::duration<double>(std::clamp(due_ - now(), 0.0, patience)));
        }
        catchUp();
        return std::exchange(printed_, {});
    }

    void write(std::string_view bytes) override {
        catchUp();
        for (const std::string& line : splitter_.take(bytes)) {
            if (const std::optional<double> input = parseNumber(line)) {
                if (now() - answeredAt_ >= watchdog_) {
                    print(std::string(kOfferToConfirm));
                }
                power_ = kDemoInputs.clamp(*input);
                answeredAt_ = now();
            } else if (line == kInputQuestion) {
                print(std::string(kInputReport) + wireNumber(power_));
            }
        }
    }

    bool drain() override { return true; }

private:
    void print(const std::string& line) {
        // As on a wire, what nobody takes is lost.
        constexpr std::size_t kMostWaiting = 1 << 16;
        printed_ += printed_.size() < kMostWaiting ? line + "\r\n" : "";
    }

    void catchUp() {
        for (const double until = now(); due_ <= until; due_ += period_) {
            heater_.advance(due_ - answeredAt_ < watchdog_ ? power_ : 0);
            print(wireNumber(heater_.read()));
        }
    }

    double period_;
    double watchdog_;
    DemoHeater heater_;
    LineSplitter splitter_;
    std::string printed_ = "Demonstration heater: send 0 to 100, and read degrees Celsius\r\n";
    double power_ = 0;
    double answeredAt_ = -INFINITY;
    double due_ = steadySeconds();
};

} // namespace

std::optional<double> demoSpeedOf(std::string_view port) {
    constexpr std::string_view kPrefix = "demo:";
    constexpr Interval kSpeeds{1, 500};
    if (!port.starts_with(kPrefix)) {
        return port == "demo" ? std::optional(1.0) : std::nullopt;
    }
    const std::optional<double> speed = parseNumber(port.substr(kPrefix.size()));
    if (!speed || !kSpeeds.contains(*speed)) {
        throw InputError("The port " + inQuotes(port) +
                         " needs a speed from 1 to 500 after the colon, as in demo:50.");
    }
    return speed;
}

double DemoHeater::read() {
    return std::round(100 * (sensor_ + noise_.uniform(-0.05, 0.05) + noise_.uniform(-0.05, 0.05))) / 100;
}

void DemoHeater::advance(double power) {
    constexpr int kSubsteps = 10;
    for (int substep = 0; substep < kSubsteps; ++substep) {
        const double above = element_ - kRoom;
        element_ += (0.65 * kDemoInputs.clamp(power) - above * (1 + above / 270)) / 25 / kSubsteps;
        sensor_ += (element_ - sensor_) / 6 / kSubsteps;
    }
}

std::unique_ptr<ByteStream> openDemoDevice(double speed) {
    return std::make_unique<DemoDevice>(1 / speed);
}

} // namespace dl
