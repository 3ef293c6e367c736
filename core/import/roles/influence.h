// Which signal explains which. A signal acts on another if its past improves the prediction of the other from
// that one's own past, by linear regression: Granger's test.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace dl::importing {

/// Whether a source's value in the very row to be predicted is known too, as it is to a controller.
enum class Timing { Past, AtOnce };

class Influence {
public:
    /// The signals are of equal length. No regression reaches across a gap or one of the ascending `breaks`.
    Influence(std::span<const std::vector<double>> signals, std::span<const std::size_t> breaks);

    /// Whether there were enough rows. If not, every share is 0.
    bool measured() const { return !scales_.empty(); }

    /// The share of the target's prediction error that the source's past removes, beyond chance, at the time
    /// scale where that is most. What is known of `besides` counts as known already.
    double share(std::size_t source, std::size_t target, std::optional<std::size_t> besides = {},
                 Timing timing = Timing::Past) const;

    /// The share that the source's value in the same row removes, beyond the past of both.
    double shareAtOnce(std::size_t source, std::size_t target) const;

private:
    /// The covariances of all signals and their lags, with lags of a certain number of rows.
    struct Scale {
        std::size_t rows = 0;
        std::vector<double> covariances;
    };

    double gain(const Scale& scale, std::size_t target, std::vector<std::size_t> known,
                std::span<const std::size_t> added) const;

    std::size_t terms_;
    std::vector<Scale> scales_;
};

} // namespace dl::importing
