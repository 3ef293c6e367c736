// Steps of the target on a true rig, without loads.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

/// The true output through the rig's levels, a row for each, after a first pass.
std::vector<Numbers> secondPassOn(const Rig& rig, const std::shared_ptr<const Study>& study);

/// The worst in such a pass, as a share of the levels' span.
double overshootIn(const Rig& rig, std::span<const Numbers> pass);

} // namespace dl::test
