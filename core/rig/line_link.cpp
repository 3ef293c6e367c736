// The protocol `line`: the device keeps the time, and each line of readings gets one line with the input.
#include "core/base/text.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"

#include <utility>

namespace dl {
namespace {

class LineLink final : public RigLink {
public:
    explicit LineLink(ByteStream& stream) : stream_(stream) {}

    Arrival receive(double patience) override {
        const std::string bytes = stream_.read(patience);
        const double age = steadySeconds() - openedAt_;
        if (!heard_ && !bytes.empty()) {
            heard_ = true;
            mayStartMidLine_ = age < kJoinedMidLine;
        }
        Arrival arrival;
        for (const std::string& line : splitter_.take(bytes)) {
            const std::optional<State> readings = readingsIn(line);
            if (std::exchange(mayStartMidLine_, false) && readings) {
                doubtful_ = readings;
            } else if (readings) {
                doubtful_.reset();
                arrival.readings.push_back(*readings);
            } else if (!trimmed(line).empty()) {
                arrival.remarks.push_back(shownLine(line));
            }
        }
        if (doubtful_ && age > kWaitForSecondLine) {
            arrival.readings.push_back(*std::exchange(doubtful_, std::nullopt));
        }
        return arrival;
    }

    void send(double input) override { stream_.write(wireNumber(input) + "\n"); }

    bool sendSafe(double input) override {
        send(input);
        return stream_.drain();
    }

    std::string adviceOnSilence() const override {
        return "Check the baud rate, and that the device prints its readings as numbers between commas.";
    }

private:
    // The port may open in the middle of a line, and the end of 23.5 reads as 3.5. So a line that was under
    // way gives way to the next, unless the device is slow or is waiting for its answer.
    static constexpr double kJoinedMidLine = 0.05;
    static constexpr double kWaitForSecondLine = 0.25;

    ByteStream& stream_;
    LineSplitter splitter_;
    double openedAt_ = steadySeconds();
    bool heard_ = false;
    bool mayStartMidLine_ = false;
    std::optional<State> doubtful_;
};

} // namespace

std::unique_ptr<RigLink> lineLink(ByteStream& stream) {
    return std::make_unique<LineLink>(stream);
}

} // namespace dl
