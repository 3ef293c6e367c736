#include "core/numeric/nearest_states.h"

#include <nanoflann.hpp>

namespace dl {
namespace kd {

// States are padded with zeros, because nanoflann allocates in every query unless the dimension is fixed.
using PaddedState = std::array<double, kMaxStates>;

PaddedState padded(const State& state) {
    PaddedState point{};
    std::ranges::copy(state, point.begin());
    return point;
}

/// The interface that nanoflann asks of a point set.
struct StateCloud {
    std::vector<PaddedState> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t index, std::size_t axis) const { return points[index][axis]; }
    template <class Box>
    bool kdtree_get_bbox(Box& /*unknown*/) const {
        return false;
    }
};

StateCloud cloudOf(std::span<const State> states) {
    StateCloud cloud;
    std::ranges::transform(states, std::back_inserter(cloud.points), padded);
    return cloud;
}

} // namespace kd

struct NearestStates::Tree {
    explicit Tree(std::span<const State> states) : cloud(kd::cloudOf(states)), index(kMaxStates, cloud) {}

    kd::StateCloud cloud;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Adaptor<double, kd::StateCloud>, kd::StateCloud,
                                        kMaxStates>
        index;
};

NearestStates::NearestStates(std::span<const State> states) : tree_(std::make_unique<Tree>(states)) {
    assert(!states.empty());
}

NearestStates::~NearestStates() = default;

std::size_t NearestStates::nearest(const State& query) const {
    std::uint32_t found = 0;
    double squaredDistance = 0;
    tree_->index.knnSearch(kd::padded(query).data(), 1, &found, &squaredDistance);
    return found;
}

std::vector<std::uint32_t> NearestStates::nearest(const State& query, std::size_t count) const {
    std::vector<std::uint32_t> found(count);
    std::vector<double> squaredDistances(count);
    found.resize(
        tree_->index.knnSearch(kd::padded(query).data(), count, found.data(), squaredDistances.data()));
    return found;
}

} // namespace dl
