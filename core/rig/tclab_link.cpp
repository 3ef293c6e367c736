// The protocol of the Temperature Control Lab: the program keeps the time, and each command gets one reply.
// Nothing here waits for a reply, so that a stop is never held up by a silent board.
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
        const double untilDue = awaited_.empty() ? std::max(0.0, dueAt_ - steadySeconds()) : patience;
        Arrival arrival;
        for (const std::string& line : splitter_.take(stream_.read(std::min(patience, untilDue)))) {
            takeReply(trimmed(line), arrival);
        }
        return arrival;
    }

    void send(double input) override { ask("Q1 " + wireNumber(kTclabInputs.clamp(input)), Reply::Setting); }

    bool sendSafe(double input) override {
        send(input);
        if (input <= 0) {
            ask("X", Reply::Stop);
        }
        return stream_.drain();
    }

    double keptPeriod() const override { return period_; }
    void keepPeriod(double seconds) override {
        dueAt_ = identified_ ? std::min(dueAt_, steadySeconds() + seconds) : dueAt_;
        period_ = seconds;
    }

    std::string adviceOnSilence() const override {
        return identified_
                   ? "The board gave its version, but no temperatures."
                   : "The board did not answer VER. Check that it runs the TCLab firmware. Before version "
                     "1.2.3 that needs 9600 baud.";
    }

private:
    enum class Reply { Version, FirstTemperature, SecondTemperature, Setting, Stop };

    /// An Uno starts again when its port opens, and hears nothing until then.
    static constexpr double kBootSeconds = 2;
    static constexpr double kReplySeconds = 1;

    void ask(const std::string& command, Reply reply) {
        askedAt_ = awaited_.empty() ? steadySeconds() : askedAt_;
        awaited_.push_back(reply);
        stream_.write(command + "\n");
    }

    void askWhatIsDue() {
        const double now = steadySeconds();
        if (awaited_.empty() ? !identified_ && now >= dueAt_ : now - askedAt_ > kReplySeconds) {
            // Replies are bare numbers, so after a lost one only the version shows which is which again.
            awaited_.clear();
            ask("VER", Reply::Version);
        } else if (awaited_.empty() && now >= dueAt_) {
            dueAt_ += period_ * (1 + std::floor((now - dueAt_) / period_));
            ask("T1", Reply::FirstTemperature);
        }
    }

    static bool fits(Reply reply, std::string_view line, bool isNumber) {
        switch (reply) {
        case Reply::Version:
            return line.find("TCLab") != std::string_view::npos ||
                   line.find("Firmware") != std::string_view::npos;
        case Reply::Stop:
            return line.empty() || line == "Stop";
        case Reply::Setting:
            return line.empty() || isNumber;
        default:
            return isNumber;
        }
    }

    void takeReply(std::string_view line, Arrival& arrival) {
        const std::optional<State> numbers = readingsIn(line);
        if (awaited_.empty() || !fits(awaited_.front(), line, numbers && numbers->size() == 1)) {
            arrival.remarks.push_back(line.empty() ? "(an empty reply, as old firmware gives)"
                                                   : shownLine(line));
            return;
        }
        const Reply reply = awaited_.front();
        awaited_.pop_front();
        askedAt_ = steadySeconds();
        if (reply == Reply::Version && !std::exchange(identified_, true)) {
            arrival.remarks.push_back(shownLine(line));
            dueAt_ = askedAt_;
        } else if (reply == Reply::FirstTemperature) {
            first_ = numbers->back();
            ask("T2", Reply::SecondTemperature);
        } else if (reply == Reply::SecondTemperature) {
            arrival.readings.push_back({first_, numbers->back()});
        }
    }

    ByteStream& stream_;
    LineSplitter splitter_;
    std::deque<Reply> awaited_;
    bool identified_ = false;
    double period_ = 1;
    double dueAt_ = steadySeconds() + kBootSeconds;
    double askedAt_ = 0;
    double first_ = 0;
};

} // namespace

std::unique_ptr<RigLink> tclabLink(ByteStream& stream) {
    return std::make_unique<TclabLink>(stream);
}

} // namespace dl
