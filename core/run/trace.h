// The steps of a run, by column. Full chunks are shared between copies, so pinning or saving a long run is
// cheap, and they keep the extremes of short blocks, so plotting a long run is fast and loses no spike.
#pragma once

#include "core/base/archive.h"
#include "core/base/limits.h"
#include "core/base/progress.h"
#include "core/control/step_record.h"

#include <deque>
#include <iosfwd>
#include <memory>

namespace dl {

enum class Series {
    Target,
    Input,
    EnvelopeLower,
    EnvelopeUpper,
    StripLower,
    StripUpper,
    StripAction,
    Dictionary,
    Delta,
    GammaStar,
    GammaG,
    GammaDelta,
    Error,
    InverseError,
    State,
    Reference,
    Estimate,
    Hidden,
    Disturbance,
    Side,
    Demand,
};

struct TraceColumn {
    Series series;
    std::size_t state = 0; ///< for Series::State and those after it
};

struct TraceShape {
    std::size_t states = 1;
    std::size_t hidden = 0; ///< the observer's states and its load; 0 without it
    std::size_t disturbances = 0;
    std::size_t sides = 0;   ///< 2 with opposing actuators
    std::size_t demands = 0; ///< 1 with a rate limit or a relay

    /// Those of Series::State and after, in their order.
    std::array<std::size_t, 7> groups() const {
        return {states, states, hidden > 0 ? states : 0, hidden, disturbances, sides, demands};
    }
    std::size_t columns() const {
        return static_cast<std::size_t>(Series::State) + states * (hidden > 0 ? 3 : 2) + hidden +
               disturbances + sides + demands;
    }
    bool operator==(const TraceShape&) const = default;
};

class Trace {
public:
    /// Keeps at least the latest `history` steps, and drops older ones a chunk at a time.
    explicit Trace(TraceShape shape = {}, std::size_t history = kMaxHistory)
        : shape_(shape), history_(history) {}

    void append(const StepRecord& record);

    TraceShape shape() const { return shape_; }
    std::size_t states() const { return shape_.states; }
    /// The steps held are begin() … end() − 1.
    std::size_t begin() const { return begin_; }
    std::size_t end() const { return end_; }
    bool empty() const { return begin_ == end_; }

    double value(TraceColumn column, std::size_t step) const;
    StepRecord record(std::size_t step) const;
    /// The least and greatest value over first … last − 1, which must be held and not empty.
    Interval extremes(TraceColumn column, std::size_t first, std::size_t last) const;

    /// Format 1 held neither error. The inverse's stays NaN, and this makes the other from the tracked
    /// signal.
    void restoreErrors(std::size_t tracked);
    void serialize(Archive& archive);

    /// `extremes` is fastest between multiples of these.
    static constexpr std::size_t kShortBlock = 16;
    static constexpr std::size_t kLongBlock = 256;
    static constexpr std::size_t kChunk = 4096;

private:
    struct Chunk {
        std::vector<double> values;
        std::vector<Interval> shortBlocks;
    };

    /// Over a few steps, without the long blocks.
    Interval fineExtremes(std::size_t column, std::size_t first, std::size_t last) const;
    std::size_t columns() const { return shape_.columns(); }
    std::size_t indexOf(TraceColumn column) const;
    const Chunk& chunkOf(std::size_t step) const;
    void appendRow(std::span<const double> row);

    TraceShape shape_;
    std::size_t history_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::deque<std::shared_ptr<const Chunk>> full_;
    Chunk open_;
    /// For each column, side by side: a plot of the whole run reads nothing else, and so stays in the cache.
    std::vector<std::vector<Interval>> longBlocks_;
};

std::string traceHeader(TraceShape shape);
std::string traceRow(const StepRecord& record);
void writeCsv(const Trace& trace, std::ostream& out, Progress& progress);

} // namespace dl
