// The protocol `line`: the device keeps the time, and each line of readings gets one line with the input.
#include "core/base/text.h"
#include "core/data/training_data.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"

#include <functional>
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
            } else {
                takeWords(trimmed(line), arrival);
            }
        }
        if (doubtful_ && age > kWaitForSecondLine) {
            arrival.readings.push_back(*std::exchange(doubtful_, std::nullopt));
        }
        return arrival;
    }

    int inputPlaces(Interval limits) const override {
        // A millionth of the range is finer than any actuator.
        constexpr double kDigits = 6;
        constexpr Interval kPlaces{0, 22};
        return static_cast<int>(kPlaces.clamp(std::ceil(kDigits - std::log10(limits.width()))));
    }

    void send(double input) override {
        const auto [own, opposing] = sidesOf(input);
        stream_.write(
            (sides_ == Sides::One ? wireNumber(input) : wireNumber(own) + "," + wireNumber(opposing)) + "\n");
    }
    void setSides(Sides sides) override { sides_ = sides; }

    SafeInputFate makeSafe(double input, double period, Arrival& heard) override {
        const double start = steadySeconds();
        reportedInput_.clear();
        if (onBoard_ != OnBoardController::None) {
            // Such a board applies a safe input of its own, and answers each input after that with the offer.
            confirms_ = false;
            return repeatUntil([this] { return confirms_; }, input, start + kConfirmationSeconds, heard);
        }
        send(input);
        if (!confirms_ && !stream_.drain()) {
            return SafeInputFate::NotSent;
        }
        // A board loses what it has not read when the port closes, and may read only once a period.
        const double readBy = start + kTimeToRead.clamp(2 * period);
        try {
            // The offer answers the first input, so it may still be on its way.
            while (!confirms_ && steadySeconds() < readBy) {
                answerReadings(input, heard);
            }
        } catch (const LinkLost&) {
            // It was sent, and no more can be known of such a device.
        }
        return confirms_ ? repeatUntil([&] { return isReported(input); }, input, start + kConfirmationSeconds,
                                       heard)
                         : SafeInputFate::Sent;
    }

    OnBoardController onBoardController() const override { return onBoard_; }
    void startOnBoardController() override { stream_.write(std::string(kBoardStart) + "\n"); }

    std::string adviceOnSilence() const override {
        return "Check the baud rate, and that the device prints its readings as numbers between commas.";
    }

private:
    static constexpr Interval kTimeToRead{0.25, 2};
    static constexpr double kSecondsBetweenQuestions = 0.5;

    void takeWords(std::string_view line, Arrival& arrival) {
        // The first exported sketches told their state only by their greeting and the cause of a stop.
        if (line == kBoardRuns || line.ends_with(kEndOfBoardGreeting)) {
            onBoard_ = OnBoardController::Running;
        } else if (line == kBoardStopped ||
                   (onBoard_ != OnBoardController::None && line.starts_with(kBoardStopCause))) {
            onBoard_ = OnBoardController::Stopped;
        }
        if (line == kOfferToConfirm) {
            confirms_ = true;
        } else if (confirms_ && line.starts_with(kInputReport)) {
            reportedInput_ = trimmed(line.substr(kInputReport.size()));
        } else if (!line.empty() && line != kBoardRuns && line != kBoardStopped) {
            arrival.remarks.push_back(shownLine(line));
        }
    }

    void answerReadings(double input, Arrival& heard) {
        const Arrival arrival = receive(kListeningSeconds);
        std::ranges::copy(arrival.remarks, std::back_inserter(heard.remarks));
        if (!arrival.readings.empty()) {
            send(input);
        }
    }

    bool isReported(double input) const {
        const Texts values = split(reportedInput_, ",");
        return sides_ == Sides::One ? showsNumber(reportedInput_, input)
                                    : std::ranges::equal(values, sidesOf(input), showsNumber);
    }

    SafeInputFate repeatUntil(const std::function<bool()>& isConfirmed, double input, double deadline,
                              Arrival& heard) {
        for (double askAt = 0; steadySeconds() < deadline;) {
            if (steadySeconds() >= askAt) {
                askAt = steadySeconds() + kSecondsBetweenQuestions;
                send(input);
                stream_.write(std::string(kInputQuestion) + "\n");
            }
            answerReadings(input, heard);
            if (isConfirmed()) {
                return SafeInputFate::Confirmed;
            }
        }
        if (!reportedInput_.empty()) {
            heard.remarks.push_back(shownLine(std::string(kInputReport) + reportedInput_));
        }
        return stream_.drain() ? SafeInputFate::Unconfirmed : SafeInputFate::NotSent;
    }

    // The port may open in the middle of a line, and the end of 23.5 reads as 3.5. So a line that was under
    // way gives way to the next, unless the device is slow or is waiting for its answer.
    static constexpr double kJoinedMidLine = 0.05;
    static constexpr double kWaitForSecondLine = 0.25;

    ByteStream& stream_;
    LineSplitter splitter_;
    double openedAt_ = steadySeconds();
    Sides sides_ = Sides::One;
    bool heard_ = false;
    bool mayStartMidLine_ = false;
    std::optional<State> doubtful_;
    /// Only such a device is sent the question. Any other might take it for the input 0.
    bool confirms_ = false;
    std::string reportedInput_;
    OnBoardController onBoard_ = OnBoardController::None;
};

} // namespace

std::unique_ptr<RigLink> lineLink(ByteStream& stream) {
    return std::make_unique<LineLink>(stream);
}

} // namespace dl
