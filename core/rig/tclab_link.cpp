// The protocol of the Temperature Control Lab: the program keeps the time, and each command gets one reply.
// Most replies are bare numbers, which only their order tells apart. So a setting must come back as it was
// sent, and temperatures count only once the version, asked for right after them, has come in its place.
#include "core/base/text.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"

#include <deque>
#include <utility>

namespace dl {
namespace {

class TclabLink final : public RigLink {
public:
    explicit TclabLink(ByteStream& stream) : stream_(stream) {}

    Arrival receive(double patience) override {
        askWhatIsDue();
        Arrival arrival;
        listen(awaited_.empty() ? std::clamp(nextTurn() - stream_.now(), 0.0, patience) : patience, arrival);
        return arrival;
    }

    void prepare() override {
        heater2Off_ = false;
        unsetHeater2_ = heater2_ = 0;
        limited_ = "P1";
        limitTriesLeft_ = kTries;
        wrongEchoes_ = 0;
    }

    double sendable(double input, Interval limits) const override {
        return limits.clamp(roundedToPlaces(input, kPlaces));
    }

    void send(double input) override {
        unsetInput_ = asSent(input);
        askWhatIsDue();
    }

    void sendSecondHeater(double power) override {
        if (asSent(power) == heater2_) {
            return;
        }
        unsetHeater2_ = heater2_ = asSent(power);
        heater2Off_ = false;
        if (std::exchange(limited_, "P2") != "P2") {
            limitTriesLeft_ = kTries;
        }
    }

    SafeInputFate makeSafe(double input, double /*period*/, Arrival& heard) override {
        unsetInput_.reset();
        unsetHeater2_ = heater2Off_ ? std::nullopt : std::optional(0.0);
        heater2_ = 0;
        limitTriesLeft_ = 0;
        for (Awaited& awaited : awaited_) {
            awaited.abandoned = true;
        }
        const double deadline = stream_.now() + kConfirmationSeconds;
        do {
            askForSafeInput(input);
            // Losing step leaves only the version to wait for, and then the safe input is sent again.
            lostStep_ = false;
            while (!awaited_.empty() && !lostStep_ && stream_.now() < deadline) {
                listen(kListeningSeconds, heard);
            }
        } while (lostStep_ && stream_.now() < deadline);
        if (awaited_.empty() && !lostStep_) {
            return SafeInputFate::Confirmed;
        }
        return stream_.drain() ? SafeInputFate::Unconfirmed : SafeInputFate::NotSent;
    }

    double keptPeriod() const override { return period_; }
    void keepPeriod(double seconds) override {
        if (dueAt_) {
            dueAt_ = std::min(*dueAt_, stream_.now() + seconds);
        }
        period_ = seconds;
    }

    std::string adviceOnSilence() const override {
        return identified_
                   ? "The board gave its version, but did not answer the other commands in their order."
                   : "The board did not answer VER. Check that it runs the TCLab firmware. Before version "
                     "1.2.3 that needs 9600 baud.";
    }

private:
    enum class Reply {
        Resynchronisation, ///< the version; all before it is skipped
        FirstTemperature,
        SecondTemperature,
        EndOfReading, ///< the version
        Heater1,
        Heater2,
        PowerLimit,
        Stop
    };
    struct Awaited {
        Reply reply;
        std::string command;
        double setting = 0;
        bool abandoned = false; ///< a stop came between, so its reply leads to nothing more
    };

    static constexpr double kReplySeconds = 1;
    /// Replies to commands that were given up may still come. A pause this long shows that they are over.
    static constexpr double kQuietSeconds = 0.3;
    /// A Leonardo takes 10 ms for each character, and the heater has only 200 steps.
    static constexpr int kPlaces = 2;
    /// That of a board that has just started, in 255ths of the supply.
    static constexpr double kUsualPowerLimit = 200;
    static constexpr int kTries = 3;

    void ask(Reply reply, const std::string& command, double setting = 0) {
        waitingSince_ = awaited_.empty() ? stream_.now() : waitingSince_;
        awaited_.push_back({reply, command, setting});
        stream_.write(command + "\n");
    }

    void askToSet(Reply reply, const std::string& name, double setting) {
        ask(reply, name + " " + wireNumber(setting), setting);
    }

    static double asSent(double input) { return roundedToPlaces(kTclabInputs.clamp(input), kPlaces); }

    /// At once, and behind whatever is awaited. X turns both heaters off.
    void askForSafeInput(double input) {
        if (input > 0 && !heater2Off_) {
            ask(Reply::Stop, "X");
        }
        askToSet(Reply::Heater1, "Q1", asSent(input));
        if (input <= 0) {
            ask(Reply::Stop, "X");
        }
    }

    bool hasSettingsToMake() const { return unsetHeater2_ || limitTriesLeft_ > 0 || unsetInput_; }

    double nextTurn() const {
        return std::max(notBefore_, identified_ && !hasSettingsToMake() ? dueAt_.value_or(0) : 0);
    }

    void askWhatIsDue() {
        const double now = stream_.now();
        if (!awaited_.empty() || now < nextTurn()) {
            return;
        }
        settling_ = false;
        if (!identified_) {
            ask(Reply::Resynchronisation, "VER");
        } else if (unsetHeater2_ == 0.0) {
            askToSet(Reply::Heater2, kSecondHeater, 0);
        } else if (limitTriesLeft_ > 0) {
            // Firmware 1.01 has a fixed limit and ignores this, which the version then shows without a wait.
            askToSet(Reply::PowerLimit, limited_, kUsualPowerLimit);
            ask(Reply::Resynchronisation, "VER");
        } else if (unsetInput_) {
            askToSet(Reply::Heater1, "Q1", *unsetInput_);
        } else if (unsetHeater2_) {
            askToSet(Reply::Heater2, kSecondHeater, *unsetHeater2_);
        } else {
            const double due = dueAt_.value_or(now);
            dueAt_ = due + period_ * (1 + std::floor((now - due) / period_));
            ask(Reply::FirstTemperature, "T1");
        }
    }

    void resynchronise() {
        lostStep_ = true;
        settling_ = true;
        awaited_.clear();
        ask(Reply::Resynchronisation, "VER");
    }

    void listen(double patience, Arrival& arrival) {
        for (const std::string& line : splitter_.take(stream_.read(patience))) {
            takeLine(trimmed(line), arrival);
        }
        if (!awaited_.empty() && stream_.now() - waitingSince_ > kReplySeconds) {
            resynchronise();
        }
    }

    static bool isVersion(std::string_view line) {
        return line.find("TCLab") != std::string_view::npos ||
               line.find("Firmware") != std::string_view::npos;
    }

    static std::optional<double> numberIn(std::string_view line) {
        const std::optional<State> numbers = readingsIn(line);
        return numbers && numbers->size() == 1 ? std::optional(numbers->back()) : std::nullopt;
    }

    /// Old firmware answers a setting, and X, with an empty line.
    static bool fits(const Awaited& awaited, std::string_view line) {
        switch (awaited.reply) {
        case Reply::Resynchronisation:
        case Reply::EndOfReading:
            return isVersion(line);
        case Reply::FirstTemperature:
        case Reply::SecondTemperature:
            return numberIn(line).has_value();
        case Reply::Stop:
            return line.empty() || line == "Stop" || line == "X";
        default:
            return line.empty() || showsNumber(line, awaited.setting);
        }
    }

    void takeLine(std::string_view line, Arrival& arrival) {
        if (line.starts_with("High Temp")) {
            alarmTemperatureFollows_ = true;
            arrival.remarks.push_back(shownLine(line));
            arrival.alarm = {StopCause::Trip, "Tripped: the board turned its heaters off, and said " +
                                                  inQuotes(shownLine(line)) + "."};
            return;
        }
        if (std::exchange(alarmTemperatureFollows_, false) && numberIn(line)) {
            return;
        }
        if (!awaited_.empty() && awaited_.front().reply == Reply::PowerLimit && isVersion(line)) {
            --limitTriesLeft_;
            awaited_.pop_front();
        }
        const bool fitting = !awaited_.empty() && fits(awaited_.front(), line);
        const bool isReply = fitting || numberIn(line) || isVersion(line);
        if (isReply && settling_) {
            notBefore_ = stream_.now() + kQuietSeconds;
        }
        if (fitting) {
            takeReply(line, arrival);
            return;
        }
        arrival.remarks.push_back(line.empty() ? "(an empty reply, as old firmware gives)" : shownLine(line));
        if (isReply && !awaited_.empty() && awaited_.front().reply != Reply::Resynchronisation) {
            noteWrongReply(line, arrival);
            resynchronise();
        }
    }

    /// A setting is sent again, but a board that keeps refusing it does not do what the record would say.
    void noteWrongReply(std::string_view line, Arrival& arrival) {
        const Awaited& awaited = awaited_.front();
        const bool isSetting = awaited.reply == Reply::Heater1 || awaited.reply == Reply::Heater2 ||
                               awaited.reply == Reply::PowerLimit;
        if (isSetting && ++wrongEchoes_ >= kTries && !arrival.alarm) {
            arrival.alarm = {StopCause::Fault, "The board keeps answering " + inQuotes(shownLine(line)) +
                                                   " to " + inQuotes(awaited.command) + "."};
            unsetInput_.reset();
        }
    }

    void takeReply(std::string_view line, Arrival& arrival) {
        const Awaited awaited = awaited_.front();
        awaited_.pop_front();
        waitingSince_ = stream_.now();
        if (awaited.abandoned) {
            return;
        }
        switch (awaited.reply) {
        case Reply::Resynchronisation:
            if (!std::exchange(identified_, true)) {
                arrival.remarks.push_back(shownLine(line));
            }
            break;
        case Reply::FirstTemperature:
            temperatures_ = {*numberIn(line)};
            ask(Reply::SecondTemperature, "T2");
            break;
        case Reply::SecondTemperature:
            temperatures_.push_back(*numberIn(line));
            ask(Reply::EndOfReading, "VER");
            break;
        case Reply::EndOfReading:
            arrival.readings.push_back(temperatures_);
            break;
        case Reply::Heater1:
            // A newer input may have been given meanwhile.
            if (unsetInput_ == awaited.setting) {
                unsetInput_.reset();
            }
            wrongEchoes_ = 0;
            break;
        case Reply::Heater2:
        case Reply::Stop:
            if (unsetHeater2_ == awaited.setting) {
                unsetHeater2_.reset();
                heater2Off_ = awaited.setting == 0;
            }
            break;
        case Reply::PowerLimit:
            limitTriesLeft_ = 0;
            break;
        }
    }

    ByteStream& stream_;
    LineSplitter splitter_;
    std::deque<Awaited> awaited_;
    double waitingSince_ = 0;
    bool identified_ = false;
    bool lostStep_ = false;
    bool settling_ = false; ///< from losing step until the pause after it
    bool alarmTemperatureFollows_ = false;
    double notBefore_ = stream_.now() + kBootSeconds;

    // The settings that the board has yet to echo. Before arming there are none.
    std::optional<double> unsetHeater2_;
    double heater2_ = 0; ///< the last that was wanted
    bool heater2Off_ = true;
    std::string limited_; ///< the heater whose power limit was last due
    int limitTriesLeft_ = 0;
    std::optional<double> unsetInput_;
    int wrongEchoes_ = 0;

    double period_ = 1;
    std::optional<double> dueAt_; ///< nothing before the first reading
    State temperatures_;
};

} // namespace

const Protocol kTclabProtocol{
    .name = "tclab",
    .help = "the Temperature Control Lab",
    .open = [](ByteStream& stream) -> std::unique_ptr<RigLink> {
        return std::make_unique<TclabLink>(stream);
    },
    .inputName = "Q1",
    .channelName = [](std::size_t channel, std::size_t /*count*/) { return "T" + std::to_string(channel); },
    .inputs = kTclabInputs,
    .programKeepsTime = true,
    .sendsEveryChannel = true,
    .warning = "A TCLab has no watchdog: its heater stays on if this program dies or the USB cable comes "
               "out. Do not leave it alone.",
    .remedy = "A TCLab has no watchdog: unplug its heater."};

} // namespace dl
