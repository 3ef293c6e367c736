// A grid of settings, each point run with several seeds.
#pragma once

#include "core/exploration/searches/trials.h"

namespace dl {

inline constexpr std::size_t kMaxSweepRuns = 100'000;

struct SweepAxis {
    Key key;
    std::vector<Value> values;
    std::string constant; ///< with Key::PlantConstants, the one that the values are for

    std::string name() const {
        return constant.empty() ? setting(key).name : std::string(kConstantPrefix) + constant;
    }
    void apply(const Value& value, Settings& settings) const;
};

/// From "a,b,c". Throws InputError.
SweepAxis sweepAxis(Key key, std::string_view values);
SweepAxis sweepAxis(const Assignment& nameAndValues);

struct SweepPoint {
    std::vector<Value> values;     ///< one for each axis
    std::vector<Outcome> outcomes; ///< one for each seed

    double medianError() const;
};

struct Sweep {
    std::vector<SweepAxis> axes;
    std::size_t firstSeed = 1;
    std::vector<SweepPoint> points; ///< the last axis varies fastest
};

/// The seeds count up from that of the setup's settings. Throws InputError.
Sweep runSweep(const TrialSetup& setup, std::vector<SweepAxis> axes, std::size_t seeds, Progress& progress);

void writeCsv(const Sweep& sweep, std::ostream& out);

/// The CSV columns of an outcome, without a line end.
std::string outcomeHeader();
std::string outcomeRow(const Outcome& outcome);

// The results as a text that a session can keep.

std::string sweepText(const Sweep& sweep);

/// Throws InputError.
Sweep sweepFromText(std::string_view text);

} // namespace dl
