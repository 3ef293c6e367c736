// SplitMix64. Unlike the standard distributions it gives the same numbers with every compiler, and its
// whole state is one integer.
#pragma once

#include <cstddef>
#include <cstdint>

namespace dl {

/// Independent sequences drawn from one seed.
enum class RandomStream : std::uint64_t { General, Excitation, TrainingNoise, RunNoise, Disturbances };

class Random {
public:
    explicit Random(std::uint64_t seed = 0, RandomStream stream = RandomStream::General) : state(seed) {
        state = next() ^ (static_cast<std::uint64_t>(stream) * 0xD1342543DE82EF95U);
    }

    std::uint64_t next() {
        std::uint64_t mixed = state += 0x9E3779B97F4A7C15U;
        mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9U;
        mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
        return mixed ^ (mixed >> 31U);
    }

    double uniform(double lower, double upper) {
        return lower + (upper - lower) * static_cast<double>(next() >> 11U) * 0x1p-53;
    }

    /// One of 0 … count − 1.
    std::size_t below(std::size_t count) { return next() % count; }

    std::uint64_t state;
};

} // namespace dl
