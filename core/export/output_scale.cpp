#include "core/export/output_scale.h"

#include "core/base/text.h"

namespace dl {
namespace {

/// kGreatestInput of directloop_line.
constexpr double kRecordersFullInput = 100;

/// The next usual scale that holds the input, so that a wrong guess tends to give too little power.
double fullInputFor(double greatest) {
    constexpr double kFullPwm = 255;
    return greatest <= kRecordersFullInput ? kRecordersFullInput : std::max(greatest, kFullPwm);
}

std::string inputsInWords(Interval inputs) {
    return roundedText(inputs.lower, 6) + " to " + roundedText(inputs.upper, 6);
}

std::string withoutCComments(std::string_view code) {
    std::string bare;
    while (!code.empty()) {
        if (code.starts_with("//") || code.starts_with("/*")) {
            const std::string_view end = code[1] == '/' ? "\n" : "*/";
            const std::size_t place = code.find(end, 2);
            code.remove_prefix(place == std::string_view::npos ? code.size() : place + end.size());
            bare += ' ';
        } else {
            bare += code.front();
            code.remove_prefix(1);
        }
    }
    return bare;
}

/// Whether the code uses the macro for more than a bound of constrain().
bool scalesBy(std::string_view code, const std::string& macro) {
    for (std::size_t place = code.find(macro); place != std::string_view::npos;
         place = code.find(macro, place + 1)) {
        const std::size_t opening = code.find_last_of("();", place);
        if (opening == std::string_view::npos || !code.substr(0, opening + 1).ends_with("constrain(")) {
            return true;
        }
    }
    return false;
}

/// Nothing unless it is defined as a plain number.
std::optional<double> floatConstantIn(std::string_view code, const std::string& name) {
    const std::string start = "float " + name + " =";
    const std::size_t place = code.find(start);
    if (place == std::string_view::npos) {
        return std::nullopt;
    }
    code.remove_prefix(place + start.size());
    std::string_view value = trimmed(code.substr(0, code.find(';')));
    value.remove_suffix(value.ends_with('f') ? 1 : 0);
    return parseNumber(value);
}

} // namespace

OutputScale outputScaleOf(const FirmwarePlan& plan) {
    const Interval limits = plan.safety.inputLimits;
    const Interval used = hull(limits, rangeOf(plan.study().data->input.values));
    const bool twoSided = plan.safety.actuator.twoSided;
    if (!twoSided && used.lower < 0) {
        return {used, limits, twoSided, true};
    }
    return {{twoSided ? -fullInputFor(-used.lower) : 0, fullInputFor(used.upper)},
            limits,
            twoSided,
            std::max(-used.lower, used.upper) > kRecordersFullInput};
}

WiringAdvice adviceOnNewWiring(const OutputScale& scale, const std::string& file) {
    const std::string fit = "Fit " + file + " to your rig before you upload. ";
    const std::string spread = "It spreads the inputs " + inputsInWords(scale.inputs) +
                               " over the whole range of " + (scale.twoSided ? "both outputs" : "the output");
    if (scale.isGuess) {
        return {fit + "Warning: its scale is a guess. " + spread +
                    ". Set kLeastInput and kGreatestInput as they were when the rig was recorded.",
                true};
    }
    return {fit + spread +
            ", as directloop_line does. If the rig was recorded on another scale, change "
            "kLeastInput and kGreatestInput."};
}

WiringAdvice adviceOnKeptWiring(const OutputScale& scale, const std::string& file, std::string_view code,
                                const std::string& name) {
    const std::string kept = "Your " + file + " was kept.";
    const std::string bare = withoutCComments(code);
    if (scalesBy(bare, name + "_INPUT_MAX") || scalesBy(bare, name + "_INPUT_MIN")) {
        return {kept + " Warning: it takes its scale from the controller's limits, so a limit of " +
                    roundedText(scale.limits.upper, 6) + " gives full power. Replace " + name +
                    "_INPUT_MIN and " + name +
                    "_INPUT_MAX in it with the scale on which the rig was recorded, which is 0 to 100 "
                    "for directloop_line. Or rename the file and export again.",
                true};
    }
    // A limit is rounded to a float on its way into the file.
    const double rounding = 1e-6 * scale.limits.width();
    const std::optional<double> least = floatConstantIn(bare, "kLeastInput");
    const std::optional<double> greatest = floatConstantIn(bare, "kGreatestInput");
    if (least && greatest &&
        (*least > scale.limits.lower + rounding || *greatest < scale.limits.upper - rounding)) {
        return {kept + " Warning: its kLeastInput and kGreatestInput cover the inputs " +
                    inputsInWords({*least, *greatest}) + ", but the controller gives " +
                    inputsInWords(scale.limits) + ". Set them as they were when the rig was recorded.",
                true};
    }
    return {kept};
}

} // namespace dl
