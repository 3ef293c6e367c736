// A rig's protocol over any stream of bytes. docs/rig.md describes both protocols.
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

/// The other end is gone.
struct LinkLost : std::runtime_error {
    using std::runtime_error::runtime_error;
};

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
    /// The decimal places that are worth sending. A slow board needs time for each.
    virtual int inputPlaces(Interval limits) const = 0;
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
    /// The likely causes, for a rig that has never sent a reading.
    virtual std::string adviceOnSilence() const = 0;

protected:
    /// For one read while the safe input is awaited.
    static constexpr double kListeningSeconds = 0.01;
};

/// One kind of link. Each is defined in its own file, and named in protocols().
struct Protocol {
    std::string_view name;
    std::string_view help;
    /// The stream must outlive the link.
    std::unique_ptr<RigLink> (*open)(ByteStream& stream);
    std::string_view inputName;
    std::string (*channelName)(std::size_t channel, std::size_t count); ///< from 1
    std::optional<Interval> inputs; ///< those that the device takes, where that is known
    bool programKeepsTime = false;
    bool drivesOpposingActuators = false;
    bool sendsEveryChannel = false; ///< so that a record may have used only the first ones
    std::string_view warning;       ///< on connecting; may be empty
    std::string_view remedy;        ///< where the safe input was not confirmed

    Texts channelNames(std::size_t count) const;
};

extern const Protocol kLineProtocol;
extern const Protocol kTclabProtocol;

std::span<const Protocol* const> protocols();

/// Whether these are a TCLab's.
inline bool hasSecondHeater(const Texts& channels) {
    return channels == kTclabProtocol.channelNames(2);
}

} // namespace dl
