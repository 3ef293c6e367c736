// Modbus TCP. The program keeps the time: once in each period it reads the registers, and while the rig is
// armed it writes the input and the heartbeat. It writes nothing after a confirmed stop, so that the PLC or
// its operator can take over.
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/modbus/client.h"
#include "core/settings/value.h"

#include <thread>

namespace dl {
namespace {

class ModbusLink final : public RigLink {
public:
    ModbusLink(const std::string& address, const Settings& settings)
        : server_(modbus::parseServerAddress(address)), map_(modbus::registerMapOf(settings)),
          period_(settings.numberOr(Key::RigPeriod, 1)) {
        setTimeout(settings.chosen<double>(Key::RigTimeout));
        try {
            // A stop cannot wait for a name server.
            if (const std::string host = client_.emplace(server_, kUsualTimeout).hostAddress();
                !host.empty()) {
                server_.host = host;
            }
        } catch (const LinkLost& fault) {
            throw InputError(fault.what());
        }
    }

    /// A fault closes the link only while the input is safe, so that a stop can be tried again.
    Arrival receive(double patience) override {
        try {
            return alarm_ ? Arrival{.alarm = std::exchange(alarm_, {})} : readIfDue(patience);
        } catch (const LinkLost& fault) {
            readings_ = {};
            if (phase_ == Phase::Armed) {
                return {.alarm = RigStop{fault.cause, fault.what()}};
            }
            if (phase_ == Phase::Unsafe) {
                client_.reset();
                dueAt_ = std::max(*dueAt_, now() + kSecondsBetweenTries);
                return {.remarks = {fault.what()}};
            }
            throw LinkLost(fault.what() + std::string(phase_ == Phase::Safe
                                                          ? " The safe input had been confirmed."
                                                          : ""),
                           fault.cause);
        }
    }

    void prepare() override { phase_ = Phase::Armed; }

    double sendable(double input, Interval limits) const override {
        return map_.input.nearestWithin(input, limits);
    }

    void send(double input) override {
        try {
            if (phase_ == Phase::Armed) {
                writeInputAndHeartbeat(input);
            }
        } catch (const LinkLost& fault) {
            // A refusal is an answer too.
            inputUnanswered_ = inputUnanswered_ && fault.cause == StopCause::Silence;
            alarm_ = {fault.cause, fault.what()};
        }
    }

    /// The present connection is tried first, since only there is the safe input sure to come after an input
    /// that is still under way.
    SafeInputFate makeSafe(double input, double /*period*/, Arrival& heard) override {
        constexpr std::chrono::milliseconds kPause{100};
        const double deadline = now() + kConfirmationSeconds;
        readings_ = {};
        alarm_.reset();
        SafeInputFate fate = SafeInputFate::NotSent;
        std::string obstacle;
        while (now() < deadline) {
            try {
                const modbus::Words held = writeAndReadBack(input, deadline, fate);
                const bool overtaken = now() < lateInputUntil_;
                if (held == map_.input.encode(input) && !overtaken) {
                    phase_ = Phase::Safe;
                    return SafeInputFate::Confirmed;
                }
                obstacle = overtaken ? "An earlier input was never answered, and may yet reach the register."
                                     : "The input's register reads back " +
                                           roundedText(map_.input.decode(held), 6) + ".";
            } catch (const LinkLost& fault) {
                // The last try is cut short, which says nothing of the server.
                obstacle = obstacle.empty() || now() < deadline ? fault.what() : obstacle;
                fate = fault.cause == StopCause::Disconnected ? fate : SafeInputFate::Unconfirmed;
                if (fault.cause != StopCause::Fault) {
                    if (std::exchange(inputUnanswered_, false) && fault.cause == StopCause::Silence) {
                        lateInputUntil_ = now() + kSecondsForLateInput;
                    }
                    client_.reset();
                }
            }
            std::this_thread::sleep_for(kPause);
        }
        phase_ = Phase::Unsafe;
        safeInput_ = input;
        client_.reset();
        heard.remarks.push_back(obstacle);
        return fate;
    }

    double keptPeriod() const override { return period_; }
    void keepPeriod(double seconds) override {
        if (dueAt_) {
            dueAt_ = std::min(*dueAt_, now() + seconds);
        }
        period_ = seconds;
    }

    void setTimeout(std::optional<double> seconds) override {
        // A stop has to wait for the reply that is under way.
        timeout_ = std::min(seconds.value_or(kUsualTimeout), kConfirmationSeconds);
    }

private:
    enum class Phase { Untouched, Armed, Safe, Unsafe };

    static constexpr double kUsualTimeout = 2;
    static constexpr double kSecondsBetweenTries = 0.5;
    static constexpr double kSecondsForLateInput = 30;

    modbus::Client& client(double timeout) {
        (client_ ? *client_ : client_.emplace(server_, timeout)).setTimeout(timeout);
        return *client_;
    }

    /// One register in each call, so that a stop does not wait for them all.
    Arrival readIfDue(double patience) {
        if (readings_.empty()) {
            const double wait = dueAt_.value_or(0) - now();
            std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(wait, 0.0, patience)));
            if (wait > patience) {
                return {};
            }
            const double due = dueAt_.value_or(now());
            dueAt_ = due + period_ * (1 + std::max(std::floor((now() - due) / period_), 0.0));
            // It is owed to a server that has come back, whether or not that gives its readings.
            if (phase_ == Phase::Unsafe) {
                client(timeout_).write(map_.input, map_.input.encode(safeInput_));
            }
        }
        const modbus::Register& next = map_.readings[readings_.size()];
        readings_.push_back(next.decode(client(timeout_).read(next)));
        return readings_.size() < map_.readings.size() ? Arrival() : Arrival{{std::exchange(readings_, {})}};
    }

    void writeInputAndHeartbeat(double input) {
        inputUnanswered_ = true;
        client(timeout_).write(map_.input, map_.input.encode(input));
        inputUnanswered_ = false;
        if (map_.heartbeat) {
            heartbeat_ = heartbeat_ % INT16_MAX + 1;
            client(timeout_).write(*map_.heartbeat,
                                   map_.heartbeat->encode(heartbeat_ * map_.heartbeat->scale));
        }
    }

    modbus::Words writeAndReadBack(double input, double deadline, SafeInputFate& fate) {
        const auto inTime = [&]() -> modbus::Client& {
            return client(std::min(deadline - now(), kUsualTimeout));
        };
        if (inTime().isOutOfStep()) {
            inTime().skipReply();
        }
        inTime().write(map_.input, map_.input.encode(input));
        inputUnanswered_ = false;
        fate = SafeInputFate::Unconfirmed;
        return inTime().read(map_.input);
    }

    modbus::ServerAddress server_;
    modbus::RegisterMap map_;
    double timeout_ = kUsualTimeout;
    std::optional<modbus::Client> client_; ///< made anew after a fault
    Phase phase_ = Phase::Untouched;
    bool inputUnanswered_ = false;      ///< on the present connection
    double lateInputUntil_ = -INFINITY; ///< until when one from a connection before may still arrive
    double safeInput_ = 0;              ///< of the stop that failed
    std::optional<RigStop> alarm_;      ///< from sending
    int heartbeat_ = 0;
    State readings_; ///< of this period so far
    double period_;
    std::optional<double> dueAt_; ///< nothing before the first reading
};

void requireRegisterHolds(const Settings& settings, const Safety& safety) {
    const modbus::Register input = modbus::registerMapOf(settings).input;
    const Interval range = input.range();
    const Interval limits = safety.inputLimits;
    for (const auto& [key, value] : {std::pair(Key::InputMin, limits.lower),
                                     {Key::InputMax, limits.upper},
                                     {Key::RigSafeInput, safety.safeInput}}) {
        if (!range.contains(value)) {
            refuseBecause(key, "the register " + textOf(input) + " holds only " +
                                   roundedText(range.lower, 6) + " to " + roundedText(range.upper, 6) +
                                   ", not " + roundedText(value, 6) + ".");
        }
    }
    const double nearest = input.decode(input.encode(safety.safeInput));
    if (input.type != modbus::NumberType::Float32 &&
        std::abs(nearest - safety.safeInput) > 1e-3 * std::abs(input.scale)) {
        refuseBecause(Key::RigSafeInput,
                      "the register " + textOf(input) + " cannot hold " + roundedText(safety.safeInput, 6) +
                          ". The nearest value that it can is " + roundedText(nearest, 12) + ".");
    }
    if (!(input.nearestWithin(limits.lower, limits) < input.nearestWithin(limits.upper, limits))) {
        refuseBecause(Key::RigInput,
                      "the register " + textOf(input) +
                          " has no two values between the input's limits. Give it a finer scale.");
    }
}

} // namespace

const Protocol kModbusProtocol{
    .name = "modbus",
    .help = "the registers of a PLC, over Modbus TCP",
    .port = PortKind::NetworkAddress,
    .connect = [](const std::string& port, const Settings& settings) -> std::unique_ptr<RigLink> {
        return std::make_unique<ModbusLink>(port, settings);
    },
    .requireCarries = requireRegisterHolds,
    .programKeepsTime = true,
    .warning = "Modbus has no authentication: anyone on this network can read and write the same registers. "
               "A register "
               "keeps its last value if this program dies, so let the PLC watch a heartbeat.",
    .remedy = "The register keeps its last value: make the plant safe at the PLC."};

} // namespace dl
