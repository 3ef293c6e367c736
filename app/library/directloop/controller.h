// DirectLoop's controller, for use in your own program. Link to DirectLoop::Controller.
// All signals are in physical units. One Controller serves one thread at a time.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#define DIRECTLOOP_API __attribute__((visibility("default")))

namespace directloop {

/// Bad input. The message names the cause, and the controller is unchanged.
class DIRECTLOOP_API Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Row t holds the state x_t and the input u_t that was applied then.
struct Recording {
    std::vector<std::vector<double>> states;
    std::vector<double> inputs;
    /// Rows, from 0 and ascending, that do not continue the row before them.
    std::vector<std::size_t> breaks = {};
};

/// Row t holds the measured disturbances d_t, of which there may be up to four.
struct DisturbanceRecording {
    std::vector<std::vector<double>> rows;
};

enum class Strip { Idle, Acted, Empty, OutsideData };
enum class Verdict { Guaranteed, OperatingRegion, Violated, Undecided };

struct Step {
    double input; ///< Apply this. It lies within the input limits.
    double envelopeLower;
    double envelopeUpper;
    Strip strip;
    std::size_t dictionary;

    /// Where two actuators oppose: what each gets of the input. They are never on together.
    double mainInput() const { return input > 0 ? input : 0; }
    double opposingInput() const { return input < 0 ? -input : 0; }
};

class DIRECTLOOP_API Controller {
public:
    /// From a session (.dls), with all that its run has learned, or from a scenario (.json).
    static Controller load(const std::filesystem::path& file);
    /// `settings` are scenario keys as "key=value". Those of data files do not apply, except that
    /// "data.opposing_input=NAME" says that a second actuator gave the negative inputs.
    static Controller train(const Recording& recording, const std::vector<std::string>& settings = {});
    static Controller train(const Recording& recording, const DisturbanceRecording& disturbances,
                            const std::vector<std::string>& settings);

    Controller(Controller&& other) noexcept;
    Controller& operator=(Controller&& other) noexcept;
    ~Controller();

    std::size_t states() const;
    std::size_t disturbances() const;
    /// For the targets of the settings, as things stood when the controller was made.
    Verdict verdict() const;

    /// Before each step, the disturbances that were measured with its state. One that is not given, is not
    /// finite or lies far outside the recording keeps its last value.
    void measure(std::span<const double> disturbances);
    /// Before a step, the input that was really applied since the last one, as in manual mode. Without this
    /// call it is taken to be the one that was returned.
    void applied(double input);

    /// Sentences on the last step: for each disturbance or wild reading that it began to hold, and where it
    /// found that the reading no longer answers the input.
    std::vector<std::string> warnings() const;
    /// With "rig.no_response=stop": whether that has been found. Every step then gives the safe input.
    bool stopped() const;

    /// One step toward a target for the tracked state. `state` must be the outcome of the last input.
    Step step(std::span<const double> state, double target);
    /// The same, without lag on a target that moves. `targetAfter(steps)` gives the target so many steps from
    /// now.
    Step stepAhead(std::span<const double> state, const std::function<double(std::size_t)>& targetAfter);
    /// The same, toward the targets of the settings. Their time starts with the first step.
    Step step(std::span<const double> state);
    /// One step toward a whole next state, without shaping.
    Step follow(std::span<const double> state, std::span<const double> reference);

private:
    struct Parts;
    explicit Controller(std::unique_ptr<Parts> parts);

    std::unique_ptr<Parts> parts_;
};

} // namespace directloop
