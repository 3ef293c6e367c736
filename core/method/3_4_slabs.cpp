#include "core/method/3_4_slabs.h"

#include "core/base/limits.h"

namespace dl {

SlabWindow::SlabWindow(std::size_t dimension) : samples_(dimension + 1, kMaxWindow) {}

SlabWindow::Slab& SlabWindow::slab(std::size_t serial, std::size_t length) {
    makeRoom(length);
    Slab& cached = cache_[serial % length];
    if (cached.serial != serial) {
        const Row sample = samples_.bySerial(serial);
        cached.serial = serial;
        cached.row.moveTo({sample.data(), sample.size() - 1});
        cached.input = sample.back();
    }
    return cached;
}

void SlabWindow::shiftNewest(double by, std::size_t length) {
    Row sample = samples_.bySerial(samples_.added() - 1);
    sample[sample.size() - 1] += by;
    samples_.replaceNewest(sample);
    slab(samples_.added() - 1, length).input = sample.back();
}

void SlabWindow::averageProjections(KernelSum& function, std::size_t length, double halfWidth) {
    // A projection lands exactly on a slab's edge. Without this, rounding would decide whether it counts next
    // time.
    constexpr double kEdge = 1e-9;
    const std::size_t end = samples_.added();
    const std::size_t first = end - std::min(end, length);
    std::size_t violated = 0;
    for (std::size_t serial = first; serial < end; ++serial) {
        Slab& each = slab(serial, length);
        const double miss = each.input - function.valueAt(each.row);
        const bool outside = std::abs(miss) > halfWidth + kEdge;
        each.correction = outside ? miss - std::copysign(halfWidth, miss) : 0;
        violated += outside ? 1 : 0;
    }
    for (std::size_t serial = first; serial < end; ++serial) {
        if (const Slab& each = cache_[serial % length]; each.correction != 0) {
            function.shift(each.row, each.correction / static_cast<double>(violated));
        }
    }
}

} // namespace dl
