// Section 3.4. Each of the latest q samples (ω_j, u_j) bounds the weights to the slab (18), |f(ω_j) − u_j| ≤
// δ. In (36), δ is the on-line estimate.
#pragma once

#include "core/method/3_1_kernel_sum.h"

namespace dl {

class SlabWindow {
public:
    explicit SlabWindow(std::size_t dimension);

    /// From now on a window of that length allocates nothing.
    void makeRoom(std::size_t length) { cache_.resize(length); }

    void add(const Row& sample) { samples_.add(sample); }

    /// The kernels at the newest sample, for a window of `length` samples. There must be a sample.
    KernelRow& newestRow(std::size_t length) { return slab(samples_.added() - 1, length).row; }

    /// By how much the function misses the input of the newest sample, which there must be.
    double newestMiss(const KernelSum& function, std::size_t length) {
        Slab& newest = slab(samples_.added() - 1, length);
        return newest.input - function.valueAt(newest.row);
    }

    /// Moves the newest slab along the input.
    void shiftNewest(double by, std::size_t length);

    /// The bracket of (21): moves the weights to the mean of their projections (19) on those of the last
    /// `length` slabs that they violate.
    void averageProjections(KernelSum& function, std::size_t length, double halfWidth);

    void serialize(Archive& archive) { samples_.serialize(archive); }

private:
    struct Slab {
        std::size_t serial = kMaxCounter;
        KernelRow row;
        double input = 0;
        double correction = 0;
    };

    Slab& slab(std::size_t serial, std::size_t length);

    PointRing samples_; ///< as many as the largest q, which may be raised mid-run
    std::vector<Slab> cache_;
};

} // namespace dl
