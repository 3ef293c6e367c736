// Modbus TCP. The program keeps the time: once in each period it reads the registers, and while the rig is
// armed it writes the input and the heartbeat. It writes nothing else, so that the PLC or its operator can
// take over after a stop.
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
          // A stop has to wait for the reply that is under way.
          timeout_(std::min(settings.numberOr(Key::RigTimeout, kUsualTimeout), kConfirmationSeconds)),
          period_(settings.numberOr(Key::RigPeriod, 1)) {
        try {
            client_.emplace(server_, kUsualTimeout).setTimeout(timeout_);
        } catch (const LinkLost& fault) {
            throw InputError(fault.what());
        }
    }

    /// One register in each call, so that a stop does not wait for them all.
    Arrival receive(double patience) override {
        if (readings_.size() == 0) {
            const double wait = dueAt_.value_or(0) - now();
            std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(wait, 0.0, patience)));
            if (wait > patience) {
                return {};
            }
            const double due = dueAt_.value_or(now());
            dueAt_ = due + period_ * (1 + std::max(std::floor((now() - due) / period_), 0.0));
        }
        const modbus::Register& next = map_.readings[readings_.size()];
        readings_.push_back(next.decode(client().read(next)));
        return readings_.size() < map_.readings.size() ? Arrival() : Arrival{{std::exchange(readings_, {})}};
    }

    void prepare() override { armed_ = true; }

    double sendable(double input, Interval limits) const override {
        return map_.input.nearestWithin(input, limits);
    }

    void send(double input) override {
        if (!armed_) {
            return;
        }
        client().write(map_.input, map_.input.encode(input));
        if (map_.heartbeat) {
            heartbeat_ = heartbeat_ % INT16_MAX + 1;
            client().write(*map_.heartbeat, map_.heartbeat->encode(heartbeat_ * map_.heartbeat->scale));
        }
    }

    /// The present connection is tried first, since only there is the safe input sure to come after an input
    /// that is still under way.
    SafeInputFate makeSafe(double input, double /*period*/, Arrival& heard) override {
        constexpr std::chrono::milliseconds kPause{100};
        const double deadline = now() + kConfirmationSeconds;
        const modbus::Words safe = map_.input.encode(input);
        const auto inTime = [&]() -> modbus::Client& {
            const double patience = std::min(deadline - now(), kUsualTimeout);
            (client_ ? *client_ : client_.emplace(server_, patience)).setTimeout(patience);
            return *client_;
        };
        armed_ = false;
        readings_ = {};
        SafeInputFate fate = SafeInputFate::NotSent;
        std::string obstacle;
        while (fate != SafeInputFate::Confirmed && now() < deadline) {
            try {
                if (inTime().isOutOfStep()) {
                    client_->skipReply();
                }
                inTime().write(map_.input, safe);
                fate = SafeInputFate::Unconfirmed;
                const modbus::Words held = inTime().read(map_.input);
                fate = held == safe ? SafeInputFate::Confirmed : fate;
                obstacle = held == safe ? ""
                                        : "The input's register reads back " +
                                              roundedText(map_.input.decode(held), 6) + ".";
            } catch (const LinkLost& fault) {
                obstacle = fault.what();
                fate = fault.cause == StopCause::Disconnected ? fate : SafeInputFate::Unconfirmed;
                if (fault.cause != StopCause::Fault) {
                    client_.reset();
                }
            }
            if (!obstacle.empty()) {
                std::this_thread::sleep_for(kPause);
            }
        }
        if (!obstacle.empty()) {
            heard.remarks.push_back(obstacle);
            client_.reset();
        } else {
            client_->setTimeout(timeout_);
        }
        return fate;
    }

    double keptPeriod() const override { return period_; }
    void keepPeriod(double seconds) override {
        if (dueAt_) {
            dueAt_ = std::min(*dueAt_, now() + seconds);
        }
        period_ = seconds;
    }

private:
    static constexpr double kUsualTimeout = 2;

    modbus::Client& client() { return client_ ? *client_ : client_.emplace(server_, timeout_); }

    modbus::ServerAddress server_;
    modbus::RegisterMap map_;
    double timeout_;
    std::optional<modbus::Client> client_; ///< nothing after a stop that failed
    bool armed_ = false;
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
