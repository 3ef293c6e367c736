#include "core/model/fitting/neighbours.h"

namespace dl {
namespace {

constexpr std::array<std::size_t, 3> kDegrees{2, 5, kMaxCurveDegree};

/// By 1 + lag·s.
void multiplyByLag(std::span<double> polynomial, double lag) {
    for (std::size_t degree = polynomial.size() - 1; degree > 0; --degree) {
        polynomial[degree] += lag * polynomial[degree - 1];
    }
}

bool canShow(const Model& model, Effect effect, Nonlinearities sought) {
    switch (effect) {
    case Effect::Restoring:
        return true;
    case Effect::Friction:
        return std::abs(model.standstill) < 0.9;
    case Effect::Gain:
        return sought == Nonlinearities::All;
    default:
        return sought == Nonlinearities::All && model.structure.order > 1;
    }
}

} // namespace

Model withLag(Model model, double rows) {
    multiplyByLag(model.denominator, rows / model.timeScale);
    ++model.structure.order;
    return model;
}

std::vector<Model> linearNeighbours(const Model& model, const ModelChoice& choice) {
    const auto [order, zeros] = std::pair(model.structure.order, model.structure.zeros);
    // The share of the dead time that may turn into a lag or an inverse response, in units of the time scale.
    const double spare = choice.delay ? 0 : std::max(0.0, model.delay / 2) / model.timeScale;
    const double fastestLag = std::abs(model.denominator[order] / model.denominator[order - 1]);
    std::vector<Model> found;
    if (!choice.order && order < kMaxOrder) {
        found.push_back(withLag(model, std::max(spare, 0.2 * std::min(fastestLag, 1.0)) * model.timeScale));
        found.back().delay -= spare * model.timeScale;
        if (zeros < kMaxZeros) {
            // A slow pole beside a zero: the long tail of a thermal plant.
            Model& tailed = found.emplace_back(withLag(model, 4.2 * model.timeScale));
            multiplyByLag(tailed.numerator, 4);

            ++tailed.structure.zeros;
        }
    }
    if (!choice.order && order > 1) {
        Model& shorter = found.emplace_back(model);
        shorter.denominator[order] = 0;
        shorter.delay += choice.delay ? 0 : std::min(fastestLag, 2.0) * model.timeScale / 2;
        shorter.structure.order = order - 1;
        shorter.structure.zeros = std::min(zeros, order - 2);
        shorter.numerator[order - 1] = 0;
    }
    if (zeros < std::min(kMaxZeros, order - 1)) {
        Model& wrongWay = found.emplace_back(model);
        multiplyByLag(wrongWay.numerator, -spare);
        wrongWay.delay -= spare * model.timeScale;
        ++wrongWay.structure.zeros;
    }
    if (zeros > 0) {
        Model& without = found.emplace_back(model);
        without.delay += choice.delay || zeros > 1 ? 0 : std::max(0.0, -model.numerator[1]) * model.timeScale;
        without.numerator[without.structure.zeros--] = 0;
    }
    return found;
}

std::vector<Model> richerNeighbours(const Model& model, Nonlinearities sought) {
    if (sought == Nonlinearities::None) {
        return {};
    }
    const Structure& structure = model.structure;
    std::vector<Model> found;
    for (const auto degree : {&Structure::inputDegree, &Structure::outputDegree}) {
        if (structure.*degree < kMaxCurveDegree) {
            // Smooth curves come first. A dead zone or a saturation takes a high degree.
            found.emplace_back(model).structure.*degree =
                *std::ranges::upper_bound(kDegrees, structure.*degree);
        }
    }
    for (std::size_t effect = 0; effect < kEffects; ++effect) {
        if (!structure.effects[effect] && canShow(model, static_cast<Effect>(effect), sought)) {
            found.emplace_back(model).structure.effects.set(effect);
        }
    }
    return found;
}

std::vector<Model> plainerNeighbours(const Model& model) {
    std::vector<Model> found;
    if (model.structure.inputDegree > 0) {
        found.emplace_back(model).structure.inputDegree = 0;
        found.back().inputShape = {};
    }
    if (model.structure.outputDegree > 0) {
        found.emplace_back(model).structure.outputDegree = 0;
        found.back().outputShape = {};
    }
    for (std::size_t effect = 0; effect < kEffects; ++effect) {
        if (model.structure.effects[effect]) {
            found.emplace_back(model).structure.effects.reset(effect);
            found.back().terms[effect] = {};
        }
    }
    return found;
}

} // namespace dl
