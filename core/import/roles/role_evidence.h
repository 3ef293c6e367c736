// What the values of the candidate columns say about their roles.
#pragma once

#include "core/import/computed_signals.h"
#include "core/import/roles/influence.h"
#include "core/import/roles/role_candidates.h"
#include "core/import/roles/signal_shape.h"

namespace dl::importing {

/// Candidates go by their index. Those that could not be tested act on nothing, and nothing acts on them.
class RoleEvidence {
public:
    /// Tests the first candidates that share the rows of `anchor`, or that can be held onto its times.
    RoleEvidence(const Table& table, std::span<const RoleCandidate> candidates, std::size_t anchor);

    bool tested(std::size_t candidate) const { return influence_.measured() && placeOf(candidate); }
    /// From 0 to 1: how much the one's past explains of the other.
    double acts(std::size_t source, std::size_t target) const;
    /// The same, beyond what the past of a third explains.
    double actsBesides(std::size_t source, std::size_t target, std::size_t besides) const;
    /// Whether the one is an impulse, after which the other rings on.
    bool strikes(std::size_t source, std::size_t target) const;
    /// Whether the one has two values, and only tells if the other lies above some level.
    bool marksALevelOf(std::size_t flag, std::size_t other) const;
    /// Whether the candidate keeps to that level, as a controlled signal does to its set-point.
    bool keepsTo(std::size_t candidate, double level) const;
    /// The smooth signal that stays nearest to that set-point, if any stays near.
    std::optional<std::size_t> followerOf(std::size_t setPoint) const;
    /// Stairs count as stepwise where they explain a smooth signal, and else as smooth.
    Shape shape(std::size_t candidate) const;
    Origin origin(std::size_t candidate) const {
        return tested(candidate) ? origins_[*placeOf(candidate)] : Origin::Unknown;
    }
    StepResponse stepResponse(std::size_t candidate) const;
    /// Whether another candidate follows this one, with a third that answers their difference at once.
    bool isSetPoint(std::size_t candidate) const;
    /// Whether the two are the same signal in any units, or opposites.
    bool repeats(std::size_t first, std::size_t second) const;
    /// From 0 to 1: how much the signal jumps. A plant smooths its input.
    double roughness(std::size_t candidate) const;

private:
    std::optional<std::size_t> placeOf(std::size_t candidate) const;
    /// By its place among the members.
    bool leadsASmoothSignal(std::size_t source) const;

    std::vector<std::size_t> members_;
    std::vector<std::size_t> breaks_;
    std::vector<std::vector<double>> signals_;
    std::vector<std::optional<Impulse>> impulses_;
    std::vector<Shape> shapes_;
    std::vector<Origin> origins_;
    Influence influence_;
    std::vector<double> shares_;
};

} // namespace dl::importing
