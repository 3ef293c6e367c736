// A k-d tree over states, in the 2-norm.
#pragma once

#include "core/base/state.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace dl {

class NearestStates {
public:
    /// Requires at least one state.
    explicit NearestStates(std::span<const State> states);
    ~NearestStates();

    /// Allocates nothing.
    std::size_t nearest(const State& query) const;
    std::vector<std::uint32_t> nearest(const State& query, std::size_t count) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

} // namespace dl
