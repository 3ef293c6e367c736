// The protocol `line`: the device keeps the time, and each line of readings gets one line with the input.
#include "core/base/text.h"
#include "core/numeric/training_data.h"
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
        if (!heard_ && !bytes.empty()) {
            heard_ = true;
            mayStartMidLine_ = age() < kJoinedMidLine;
        }
        Arrival arrival;
        const Texts lines = splitter_.take(bytes);
        for (const std::string& line : lines) {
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
        noteSignsOfLife(!lines.empty(), !arrival.readings.empty());
        if (doubtful_ && age() > kWaitForSecondLine) {
            arrival.readings.push_back(*std::exchange(doubtful_, std::nullopt));
        }
        return arrival;
    }

    double sendable(double input, Interval limits) const override {
        // A millionth of the range is finer than any actuator.
        constexpr double kDigits = 6;
        constexpr Interval kPlaces{0, 22};
        const double places = kPlaces.clamp(std::ceil(kDigits - std::log10(limits.width())));
        return limits.clamp(roundedToPlaces(input, static_cast<int>(places)));
    }

    void send(double input) override {
        const auto [own, opposing] = sidesOf(input);
        hasSent_ = true;
        stream_.write(
            (sides_ == Sides::One ? wireNumber(input) : wireNumber(own) + "," + wireNumber(opposing)) + "\n");
    }
    void setSides(Sides sides) override { sides_ = sides; }

    SafeInputFate makeSafe(double input, double period, Arrival& heard) override {
        const double deadline = stream_.now() + kConfirmationSeconds;
        // A bootloader swallows what is sent, and that of a Mega then stays for many seconds more.
        while (!hasSent_ && !hasSpoken_ && age() < kBootSeconds) {
            listen(heard);
        }
        reportedInput_.clear();
        // A board with its own controller answers each input with the offer, once it has stopped.
        confirms_ = confirms_ && onBoard_ == OnBoardController::None;
        if (!mustConfirm()) {
            send(input);
            if (!stream_.drain()) {
                return SafeInputFate::NotSent;
            }
            repeatUntilRead(input, period, deadline, heard);
        }
        if (mustConfirm()) {
            return repeatUntilConfirmed(input, std::max(deadline, stream_.now() + kSecondsBetweenRepeats),
                                        heard);
        }
        return readingSince_ ? SafeInputFate::Sent : SafeInputFate::Unconfirmed;
    }

    OnBoardController onBoardController() const override { return onBoard_; }
    void awaitOnBoardController(Arrival& heard) override {
        // Such a board tells its state once a second.
        constexpr double kSecondsToTell = 1.25;
        while (!mustConfirm() &&
               age() < (readingSince_ ? *readingSince_ + kSecondsToTell : kConfirmationSeconds)) {
            listen(heard);
        }
    }
    void startOnBoardController() override { stream_.write(std::string(kBoardStart) + "\n"); }

    std::string adviceOnSilence() const override {
        return "Check the baud rate, and that the device prints its readings as numbers between commas.";
    }

private:
    static constexpr Interval kTimeToRead{0.25, 2};
    static constexpr double kSecondsBetweenRepeats = 0.5;

    void takeWords(std::string_view line, Arrival& arrival) {
        // The first exported sketches told their state only by their greeting and the cause of a stop.
        if (line == kBoardRuns || line.ends_with(kEndOfBoardGreeting)) {
            onBoard_ = OnBoardController::Running;
            confirms_ = false;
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

    double age() const { return stream_.now() - openedAt_; }
    bool mustConfirm() const { return confirms_ || onBoard_ != OnBoardController::None; }

    /// A USB adapter may first deliver lines from before the board's reset. They all come at once.
    void noteSignsOfLife(bool hasLines, bool hasReadings) {
        constexpr double kLeftOverSeconds = 0.25;
        constexpr std::size_t kMostLeftOverReads = 4;
        readsWithReadings_ += hasReadings ? 1 : 0;
        if (age() > kLeftOverSeconds || readsWithReadings_ > kMostLeftOverReads) {
            hasSpoken_ = hasSpoken_ || hasLines;
            readingSince_ = hasReadings ? readingSince_.value_or(age()) : readingSince_;
        }
    }

    /// Returns whether readings came.
    bool listen(Arrival& heard) {
        const Arrival arrival = receive(kListeningSeconds);
        std::ranges::copy(arrival.remarks, std::back_inserter(heard.remarks));
        return !arrival.readings.empty();
    }

    void answerReadings(double input, Arrival& heard) {
        if (listen(heard)) {
            send(input);
        }
    }

    /// For a device that has not offered to confirm. Only its readings show that a sketch is there to read.
    void repeatUntilRead(double input, double period, double deadline, Arrival& heard) {
        for (double repeatAt = stream_.now() + kSecondsBetweenRepeats;
             !readingSince_ && !mustConfirm() && stream_.now() < deadline;) {
            if (stream_.now() >= repeatAt) {
                repeatAt += kSecondsBetweenRepeats;
                send(input);
            }
            answerReadings(input, heard);
        }
        // A board loses what it has not read when the port closes, and may read only once a period.
        const double readBy = stream_.now() + kTimeToRead.clamp(2 * period);
        try {
            // The offer answers the first input, so it may still be on its way.
            while (readingSince_ && !mustConfirm() && stream_.now() < readBy) {
                answerReadings(input, heard);
            }
        } catch (const LinkLost&) {
            // It was sent, and no more can be known of such a device.
        }
    }

    bool isConfirmed(double input) const {
        if (onBoard_ != OnBoardController::None) {
            // It applies a safe input of its own.
            return confirms_;
        }
        const Texts values = split(reportedInput_, ",");
        return sides_ == Sides::One ? showsNumber(reportedInput_, input)
                                    : std::ranges::equal(values, sidesOf(input), showsNumber);
    }

    SafeInputFate repeatUntilConfirmed(double input, double deadline, Arrival& heard) {
        for (double askAt = -INFINITY; stream_.now() < deadline;) {
            if (stream_.now() >= askAt) {
                askAt = stream_.now() + kSecondsBetweenRepeats;
                send(input);
                stream_.write(std::string(kInputQuestion) + "\n");
            }
            answerReadings(input, heard);
            if (isConfirmed(input)) {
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
    double openedAt_ = stream_.now();
    Sides sides_ = Sides::One;
    bool heard_ = false;
    bool hasSent_ = false;
    std::size_t readsWithReadings_ = 0;
    // These two leave out what may stem from before the port was opened.
    bool hasSpoken_ = false;
    std::optional<double> readingSince_; ///< the age at the first reading
    bool mayStartMidLine_ = false;
    std::optional<State> doubtful_;
    /// Only such a device is sent the question. Any other might take it for the input 0.
    bool confirms_ = false;
    std::string reportedInput_;
    OnBoardController onBoard_ = OnBoardController::None;
};

} // namespace

const Protocol kLineProtocol{
    .name = "line",
    .help = "the device prints its readings and gets the input back",
    .open = [](ByteStream& stream) -> std::unique_ptr<RigLink> { return std::make_unique<LineLink>(stream); },
    .drivesOpposingActuators = true,
    .remedy = "The device must go safe by itself: check that it has."};

} // namespace dl
