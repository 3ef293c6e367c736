#include "core/stability/proven_region.h"

#include "core/method/additions/hold_out.h"

namespace dl {
namespace {

constexpr std::uint8_t kNeverReached = 255;

/// As shares of half the input's range. The last admits every input.
std::vector<double> risingAllowances() {
    constexpr int kEvenSteps = 10;
    constexpr double kStep = 0.02;
    constexpr double kFactor = 1.15;
    std::vector<double> shares;
    for (int step = 1; step <= kEvenSteps; ++step) {
        shares.push_back(kStep * step);
    }
    while (kFactor * shares.back() < 2) {
        shares.push_back(kFactor * shares.back());
    }
    shares.push_back(INFINITY);
    return shares;
}

} // namespace

class ProvenRegion::Search {
public:
    Search(const RegionRequest& request, ProvenRegion& region) : request_(request), region_(region) {}

    void run(const Progress& progress) {
        // Enough to show where it leaks.
        constexpr std::size_t kMostLeaks = 300;
        if (!addFirstCells()) {
            return;
        }
        for (const double share : risingAllowances()) {
            const double allowance = share * request_.filter.envelope.inputLimits().width() / 2 /
                                     request_.filter.scaling.input.halfRange;
            // The list grows as it is walked.
            for (std::size_t index = 0; index < reached_.size() && region_.leaks_.size() < kMostLeaks;
                 ++index) {
                progress.throwIfCancelled();
                expand(index, allowance);
            }
            if (!region_.leaks_.empty()) {
                return;
            }
            closeLayer(allowance);
        }
    }

private:
    struct Reached {
        std::size_t cell;
        std::optional<CellInputs> shaped;
        Interval mapped; ///< the places of the inputs whose images have been added
    };

    const CellGrid& grid() const { return region_.grid_; }

    /// False if one lies outside the grid.
    bool addFirstCells() {
        const Scaling& scaling = request_.filter.scaling;
        places_ = boxAt(grid().placeOf(request_.start));
        // The first reading has its noise too.
        for (std::size_t axis = 0; axis < grid().axes; ++axis) {
            const double noise = request_.filter.envelope.noise()[axis];
            places_[axis] = {places_[axis].lower - noise, places_[axis].upper + noise};
        }
        bool inside = add(places_);
        for (std::size_t index = 0; index <= grid().cellsPerAxis; ++index) {
            const double target = request_.filter.targets.at(static_cast<double>(index) /
                                                             static_cast<double>(grid().cellsPerAxis));
            region_.steadyStates_.push_back(scaling.physical(request_.filter.shaper.steadyState(target)));
            inside = add(boxAt(grid().placeOf(region_.steadyStates_.back()))) && inside;
        }
        return inside;
    }

    /// All cells that a box of places touches. False, and none, if it reaches out of the grid.
    bool add(const Box& places) {
        // Far more than the rounding of the envelope's floats.
        constexpr double kRounding = 0.01;
        const std::size_t count = grid().cellsPerAxis;
        std::array<std::size_t, kMostGridAxes> first{};
        std::array<std::size_t, kMostGridAxes> last{};
        for (std::size_t axis = 0; axis < grid().axes; ++axis) {
            const Interval padded{places[axis].lower - kRounding, places[axis].upper + kRounding};
            if (const bool inside = padded.lower >= 0 && padded.upper < static_cast<double>(count); !inside) {
                return false;
            }
            first[axis] = static_cast<std::size_t>(padded.lower);
            last[axis] = static_cast<std::size_t>(padded.upper);
        }
        for (std::size_t sheet = first[2]; sheet <= last[2]; ++sheet) {
            for (std::size_t row = sheet * count + first[1]; row <= sheet * count + last[1]; ++row) {
                addCells(row * count + first[0], row * count + last[0]);
            }
        }
        return true;
    }

    void addCells(std::size_t first, std::size_t last) {
        for (std::size_t cell = first; cell <= last; ++cell) {
            if (region_.cellLayers_[cell] == kNeverReached) {
                region_.cellLayers_[cell] = static_cast<std::uint8_t>(region_.layers_.size());
                reached_.push_back({cell});
            }
        }
    }

    void closeLayer(double allowance) {
        const std::span<const HeldOutStep> steps = request_.heldOut;
        Layer layer{allowance, stateNorm_, grid().statesIn(places_)};
        const auto isInside = [&](HeldOutStep step) {
            return region_.cellLayers_[step.cell] != kNeverReached;
        };
        const bool telling =
            std::cmp_greater_equal(std::ranges::count_if(steps, isInside), HoldOutTest::kLeastHeldOut);
        for (const HeldOutStep step : steps) {
            if (!telling || isInside(step)) {
                ++layer.heldOut;
                layer.misses += step.missed ? 1 : 0;
            }
        }
        region_.layers_.push_back(layer);
    }

    void expand(std::size_t index, double allowance) {
        const StepEnvelope& envelope = request_.filter.envelope;
        Reached reached = reached_[index];
        const Box places = grid().placesOf(reached.cell);
        const bool isNew = !reached.shaped;
        if (isNew) {
            reached.shaped = cellInputsOf(request_.filter, reached.cell);
            stateNorm_ = std::max(stateNorm_, reached.shaped->stateNorm);
            places_ = enclosing(places_, places);
        }
        const Interval filtered = reached.shaped->admitted(allowance, request_.filter.scaling.input);
        const Interval admitted{envelope.placeOfInput(filtered.lower), envelope.placeOfInput(filtered.upper)};
        const auto addsInside = [&](Interval inputs) {
            return inputs.width() == 0 || addImages(places, inputs);
        };
        const bool inside = isNew ? addImages(places, admitted)
                                  : addsInside({admitted.lower, reached.mapped.lower}) &&
                                        addsInside({reached.mapped.upper, admitted.upper});
        reached.mapped = admitted;
        reached_[index] = reached;
        if (!inside) {
            region_.leaks_.push_back(reached.cell);
        }
    }

    /// Between two nodes of the input, each bound lies between its values at the two ends.
    bool addImages(const Box& places, Interval inputs) {
        double input = inputs.lower;
        Box before = request_.filter.envelope.placesAfter(places, input);
        do {
            input = std::min(std::floor(input) + 1, inputs.upper);
            const Box after = request_.filter.envelope.placesAfter(places, input);
            if (!add(enclosing(before, after))) {
                return false;
            }
            before = after;
        } while (input < inputs.upper);
        return true;
    }

    const RegionRequest& request_;
    ProvenRegion& region_;
    std::vector<Reached> reached_;
    Box places_{};
    double stateNorm_ = 0;
};

ProvenRegion::ProvenRegion(const RegionRequest& request, const Progress& progress)
    : grid_(request.filter.envelope.grid()), cellLayers_(grid_.cells(), kNeverReached) {
    Search(request, *this).run(progress);
}

std::optional<std::size_t> ProvenRegion::layerHolding(const State& state) const {
    const std::optional<std::size_t> cell = grid_.cellOf(state);
    return cell && layerOf(*cell) < layers_.size() ? std::optional(layerOf(*cell)) : std::nullopt;
}

std::optional<std::size_t> ProvenRegion::layerFor(StripTuning strip, std::size_t least) const {
    const auto found = std::ranges::find_if(
        layers_.begin() + static_cast<std::ptrdiff_t>(least), layers_.end(),
        [&](const Layer& layer) { return allowanceOf(strip, layer.stateNorm) <= layer.allowance; });
    return found == layers_.end() ? std::nullopt : std::optional<std::size_t>(found - layers_.begin());
}

} // namespace dl
