#pragma once

#include "core/settings/settings.h"
#include "core/stability/verdict.h"

namespace dl {

enum class Destination { None, DataTab, TheoremView, MarginsView, NewRun, TrainingOnRun, ProfileEditor };

/// What a button beside a condition does: it changes settings, and may go on to a tab or a new run.
struct Fix {
    std::string label;
    std::vector<Assignment> changes;
    Destination destination = Destination::None;

    bool operator==(const Fix&) const = default;
};

struct Condition {
    std::string name; ///< for scripts
    Status status;
    std::string title;
    std::string inequality; ///< its numbers, in a statement that is true whether it passes or not
    std::string advice;     ///< why it does not pass and what would mend it; empty when it passes
    std::vector<Fix> fixes;
    bool isEvidence =
        false; ///< from samples or models, so that its pass must not look like one of the theorem

    bool operator==(const Condition&) const = default;
};

inline Fix fixBy(std::string label, Key key, std::string text) {
    return {std::move(label), {{setting(key).name, std::move(text)}}};
}

inline Fix lookAtData() {
    return {"Show the data", {}, Destination::DataTab};
}

inline Fix seekRemedy() {
    return {"Try what would help", {}, Destination::TheoremView};
}

} // namespace dl
