// The link to a rig, and the protocols that make one. docs/rig.md and docs/fmi-modbus.md describe them.
#pragma once

#include "core/rig/safety.h"

#include <memory>
#include <stdexcept>

namespace dl {

enum class Sides { One, Opposing };

/// A board with the exported sketch closes the loop itself. It takes no inputs, and any input stops it.
enum class OnBoardController { None, Running, Stopped };

inline constexpr Interval kTclabInputs{0, 100};
inline constexpr const char* kSecondHeater = "Q2";
inline constexpr const char* kOpposingColumn = "u_opposing";

/// The longest that a device is given to confirm the safe input. It covers an Uno that is still starting.
inline constexpr double kConfirmationSeconds = 4;

/// An Uno or a Mega starts again when its port opens, and for up to this long only its bootloader listens.
inline constexpr double kBootSeconds = 2;

/// From some fixed moment, and never backward.
double steadySeconds();

/// The other end is gone, or can no longer be worked.
struct LinkLost : std::runtime_error {
    explicit LinkLost(const std::string& reason, StopCause why = StopCause::Disconnected)
        : std::runtime_error(reason), cause(why) {}

    StopCause cause;
};

/// How fast a simulated plant is stepped.
enum class Pace { Fastest, Watchable };

/// Reading and writing throw LinkLost.
class ByteStream {
public:
    virtual ~ByteStream() = default;

    /// All that waits, or that comes first within so many seconds.
    virtual std::string read(double patience) = 0;
    /// Returns at once.
    virtual void write(std::string_view bytes) = 0;
    /// Waits a moment for all that was written to leave, and tells whether it did.
    virtual bool drain() = 0;
    /// The clock by which `read` waits, in seconds.
    virtual double now() const { return steadySeconds(); }
};

struct Arrival {
    std::vector<State> readings;  ///< the oldest first; values may be NaN or infinite
    Texts remarks;                ///< lines that are not readings
    std::optional<RigStop> alarm; ///< the device itself gives cause to stop
};

/// Receiving and sending throw LinkLost.
class RigLink {
public:
    virtual ~RigLink() = default;

    /// Waits no longer than `patience` seconds. It may ask for readings, but never sets the input.
    virtual Arrival receive(double patience) = 0;
    /// Comes on arming. What an earlier program may have left on the device is undone before the next input.
    virtual void prepare() {}
    /// The nearest input within the limits that the device can be given.
    virtual double sendable(double input, Interval limits) const = 0;
    virtual void send(double input) = 0;
    /// From now on each input goes as two numbers, one for each of two opposing actuators, or as one again.
    virtual void setSides(Sides /*sides*/) {}
    /// Only a TCLab has one. Every stop turns it off.
    virtual void sendSecondHeater(double /*power*/) {}
    /// Sends it at once, and waits up to kConfirmationSeconds for the device, repeating it if need be. The
    /// port may close afterwards. `period` is the device's, or 0. `heard` gains what came meanwhile.
    virtual SafeInputFate makeSafe(double input, double period, Arrival& heard) = 0;

    /// As far as the device has told.
    virtual OnBoardController onBoardController() const { return OnBoardController::None; }
    /// Listens, without sending, until a board that has one would have told so. `heard` gains what came.
    virtual void awaitOnBoardController(Arrival& /*heard*/) {}
    virtual void startOnBoardController() {}

    /// The seconds between readings, if the program keeps the time. Else 0, and setting it does nothing.
    virtual double keptPeriod() const { return 0; }
    virtual void keepPeriod(double /*seconds*/) {}
    /// In seconds. A simulated plant has a clock of its own, which stands still between its steps.
    virtual double now() const { return steadySeconds(); }
    virtual void setPace(Pace /*pace*/) {}
    /// A link that is not serial times each answer itself. Nothing asks for its usual patience.
    virtual void setTimeout(std::optional<double> /*seconds*/) {}
    /// The likely causes, for a rig that has never sent a reading.
    virtual std::string adviceOnSilence() const { return {}; }

protected:
    /// For one read while the safe input is awaited.
    static constexpr double kListeningSeconds = 0.01;
};

/// y alone, or y1, y2 and so on.
std::string usualChannelName(std::size_t channel, std::size_t count);

/// What --port names.
enum class PortKind { Serial, ModelFile, NetworkAddress };

/// One kind of link. Each is defined in its own file, and named in protocols().
struct Protocol {
    std::string_view name;
    std::string_view help;
    PortKind port = PortKind::Serial;
    /// On a serial port. The stream must outlive the link.
    std::unique_ptr<RigLink> (*open)(ByteStream& stream) = nullptr;
    /// On any other, with the signals that the settings name. This and the next throw InputError.
    std::unique_ptr<RigLink> (*connect)(const std::string& port, const Settings& settings) = nullptr;
    /// Refuses inputs that those signals cannot carry. May be null.
    void (*requireCarries)(const Settings& settings, const Safety& safety) = nullptr;
    std::string_view inputName = "u";
    std::string (*channelName)(std::size_t channel, std::size_t count) = usualChannelName; ///< from 1
    std::optional<Interval> inputs; ///< those that the device takes, where that is known
    bool programKeepsTime = false;
    bool drivesOpposingActuators = false;
    bool sendsEveryChannel = false; ///< so that a record may have used only the first ones
    std::string_view warning;       ///< on connecting; may be empty
    std::string_view remedy;        ///< where the safe input was not confirmed

    Texts channelNames(std::size_t count) const;
    bool isSimulated() const { return port == PortKind::ModelFile; }
};

extern const Protocol kLineProtocol;
extern const Protocol kTclabProtocol;
extern const Protocol kFmuProtocol;
extern const Protocol kModbusProtocol;

std::span<const Protocol* const> protocols();

/// Whether these are a TCLab's.
inline bool hasSecondHeater(const Texts& channels) {
    return channels == kTclabProtocol.channelNames(2);
}

} // namespace dl
