#include "core/model/diagnostics/mode_search.h"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <numbers>
#include <optional>

namespace dl {
namespace {

/// In variances of the noise. Even among some thousand poles, chance seldom explains that much.
constexpr double kSignificant = 32;
/// In scaled units. No sensor is better, and what lies below is the rounding of the fit.
constexpr double kLeastResidual = 2e-5;

/// For lags from 0 on, by which the input is earlier.
struct Correlations {
    std::vector<double> ofInput;
    std::vector<double> withErrors;
};

Correlations correlationsOf(const ResidualRecord& record, Eigen::FFT<double>& transform) {
    Correlations sums;
    for (const ResidualPiece& piece : record) {
        const std::size_t rows = piece.input.size();
        const auto spectrumOf = [&](const std::vector<double>& values) {
            std::vector<double> padded(std::bit_ceil(2 * rows));
            std::ranges::copy(values, padded.begin() + rows - values.size());
            std::vector<Complex> spectrum;
            transform.fwd(spectrum, padded);
            return spectrum;
        };
        const std::vector<Complex> input = spectrumOf(piece.input);
        const auto add = [&](std::vector<double>& sum, std::vector<Complex> later) {
            std::ranges::transform(later, input, later.begin(),
                                   [](Complex left, Complex right) { return left * std::conj(right); });
            std::vector<double> lags;
            transform.inv(lags, later);
            sum.resize(std::max(sum.size(), rows));
            std::transform(lags.begin(), lags.begin() + rows, sum.begin(), sum.begin(), std::plus());
        };
        add(sums.ofInput, input);
        add(sums.withErrors, spectrumOf(piece.errors));
    }
    return sums;
}

/// The pole and the delay that explain most, on a grid. One transform tries all frequencies of one decay.
Mode likeliestPole(const ResidualRecord& record, double deadTime, Eigen::FFT<double>& transform) {
    const Correlations correlations = correlationsOf(record, transform);
    const std::size_t rows = correlations.ofInput.size();
    Mode best;
    double mostExplained = 0;
    for (std::size_t lasting = rows / 2; lasting > 0; lasting /= 3) {
        const double decay = 1 / static_cast<double>(lasting);
        const double radius = std::exp(-decay);
        const std::size_t lines = std::bit_ceil(std::max<std::size_t>(4 * lasting, 32));
        // Σ values[first + τ] · conj(pole)^τ
        const auto sumsFrom = [&](const std::vector<double>& values, std::size_t first) {
            std::vector<double> weighted(lines);
            double weight = 1;
            for (std::size_t lag = 0; first + lag < rows && weight > 1e-9; ++lag, weight *= radius) {
                weighted[lag % lines] += weight * values[first + lag];
            }
            std::vector<Complex> sums;
            transform.fwd(sums, weighted);
            return sums;
        };
        const std::vector<Complex> ofInput = sumsFrom(correlations.ofInput, 0);
        for (const double delay : deadTime > 0 ? std::vector{0.0, deadTime} : std::vector{0.0}) {
            const std::vector<Complex> withErrors =
                sumsFrom(correlations.withErrors, 1 + static_cast<std::size_t>(delay));
            for (std::size_t line = 0; line <= lines / 2; ++line) {
                const double frequency =
                    2 * std::numbers::pi * static_cast<double>(line) / static_cast<double>(lines);
                // The sums of |x|² and of x² for the mode's state x. The factor keeps a real pole solvable.
                const Complex twoSided = 2.0 * ofInput[line] - correlations.ofInput.front();
                const double energy = twoSided.real() / (1 - radius * radius);
                const Complex square =
                    0.999 * twoSided * reciprocal(1.0 - std::polar(radius * radius, -2 * frequency));
                const Complex moment = withErrors[line];
                const double explained =
                    (energy * std::norm(moment) - (std::conj(square) * moment * moment).real()) /
                    (energy * energy - std::norm(square));
                if (std::isfinite(explained) && explained > mostExplained) {
                    mostExplained = explained;
                    best = {decay, frequency, delay};
                }
            }
        }
    }
    return best;
}

ResidualRecord whitened(const ResidualRecord& record) {
    return filtered(record, whiteningFilter(record));
}

double unpredictedVariance(const ResidualRecord& record) {
    return meanSquareError(whitened(record)) + kLeastResidual * kLeastResidual;
}

/// The variance that counts against a mode. The errors that it leaves may be larger near its frequency than
/// elsewhere, as under a drift, or larger just when it moves, as on a nonlinear plant.
double noiseAgainst(const Mode& mode, const ResidualRecord& record) {
    const ResidualRecord left = withoutModes({&mode, 1}, record);
    const auto count = static_cast<double>(errorCount(left));
    const Complex pole = Mode{std::max(mode.decay, 20 / count), mode.frequency}.pole();
    double nearby = 0;
    double meanwhile = 0;
    double weights = 0;
    for (const ResidualPiece& piece : left) {
        const std::vector<double> response = forcedResponse(mode, piece);
        Complex state;
        for (std::size_t row = 0; row < response.size(); ++row) {
            const double error = piece.errors[row];
            state = pole * state + error;
            nearby += std::norm(state) * (1 - std::norm(pole)) / count;
            meanwhile += std::pow(response[row] * error, 2);
            weights += std::pow(response[row], 2);
        }
    }
    return std::max({meanSquareError(left), nearby, weights > 0 ? meanwhile / weights : 0,
                     kLeastResidual * kLeastResidual});
}

/// The one that explains most of the errors, if that is more than chance would.
std::optional<Mode> nextMode(const ResidualRecord& errors, const ModeSearch& search,
                             Eigen::FFT<double>& transform) {
    constexpr double kWorthAFit = 0.6 * kSignificant;
    static constexpr std::array kDifference{1.0, -1.0};
    double least =
        unpredictedVariance(errors) * std::exp(-kSignificant / static_cast<double>(errorCount(errors)));
    std::optional<Mode> best;
    // A resonance predicts itself, so whitening may hide the very thing that is sought.
    for (const ResidualRecord& view : {whitened(errors), filtered(errors, kDifference)}) {
        const std::vector start{likeliestPole(view, search.deadTime, transform)};
        if (fitResidues(start, view).explained <
            kWorthAFit * (meanSquareError(view) + kLeastResidual * kLeastResidual)) {
            continue;
        }
        std::vector<Mode> modes = fitPoles(start, view);
        const ResidualRecord white = filtered(errors, whiteningFilter(withoutModes(modes, errors)));
        modes = fitPoles({fitDelay(modes.front(), white, std::round(1.5 * search.deadTime) + 8)}, white);
        if (const double after = unpredictedVariance(withoutModes(modes, errors)); after < least) {
            least = after;
            best = modes.front();
        }
    }
    return best;
}

double swingOf(const Mode& mode, const ResidualRecord& record) {
    double swing = 0;
    for (const ResidualPiece& piece : record) {
        const auto [least, most] = std::ranges::minmax(forcedResponse(mode, piece));
        swing = std::max(swing, most - least);
    }
    return swing;
}

/// The height of a resonance is far from linear in its decay, so that is lowered until the fit suffers.
BoundedMode boundsOf(Mode likeliest, const ModeFit& fit, const ResidualRecord& record, double noise) {
    constexpr double kStandardErrors = 3;
    constexpr double kWidestError = 0.5;
    // A record cannot tell less from none, and an undamped mode would have no bound.
    const double slowest = 0.1 / static_cast<double>(errorCount(record));
    likeliest.decay = std::max(likeliest.decay, slowest);
    double allowed = likeliest.decay;
    double refused = std::max(allowed / 4, slowest);
    Mode strongest = likeliest;
    for (int halving = 0; halving < 7; ++halving) {
        const double decay = std::sqrt(allowed * refused);
        const ModeFit other = fitResidues({{decay, likeliest.frequency, likeliest.delay}}, record);
        const bool fits = other.squares <= fit.squares + kStandardErrors * kStandardErrors * noise;
        (fits ? allowed : refused) = decay;
        strongest = fits ? other.modes.front() : strongest;
    }
    const double size = kStandardErrors * std::sqrt(noise / fit.explained);
    // The residue of a mode that hardly swings has no phase to speak of.
    const double phase =
        likeliest.frequency > 2 * likeliest.decay
            ? kStandardErrors * std::sqrt(noise * fit.residueVariance / std::norm(likeliest.residue))
            : 0;
    return {likeliest, strongest.times(1 + std::min(size, kWidestError)), std::min(phase, kWidestError)};
}

ResidualRecord withMode(const Mode& mode, ResidualRecord record) {
    for (ResidualPiece& piece : record) {
        std::ranges::transform(piece.errors, forcedResponse(mode, piece), piece.errors.begin(), std::plus());
    }
    return record;
}

} // namespace

std::vector<BoundedMode> modesIn(const ResidualRecord& record, const ModeSearch& search) {
    constexpr std::size_t kMostModes = 8;
    Eigen::FFT<double> transform;
    std::vector<Mode> modes;
    ResidualRecord left = record;
    while (!record.empty() && modes.size() < kMostModes) {
        const std::optional<Mode> next = nextMode(left, search, transform);
        if (!next) {
            break;
        }
        modes.push_back(*next);
        // The modes and the filter depend on each other.
        for (int round = 0; round < 2; ++round) {
            modes = fitPoles(modes, filtered(record, whiteningFilter(withoutModes(modes, record))));
        }
        left = withoutModes(modes, record);
    }
    std::vector<BoundedMode> bounded;
    for (const Mode& mode : modes) {
        const ResidualRecord own = filtered(withMode(mode, left), whiteningFilter(left));
        const ModeFit fit = fitResidues({mode}, own);
        const double noise = noiseAgainst(mode, own);
        if (fit.explained > kSignificant * noise && swingOf(mode, record) > search.leastSwing) {
            bounded.push_back(boundsOf(mode, fit, own, noise));
        }
    }
    return bounded;
}

} // namespace dl
