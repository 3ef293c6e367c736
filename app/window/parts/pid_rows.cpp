#include "app/window/parts/pid_rows.h"

#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/design/loop_checks.h"
#include "core/design/pid_gains.h"
#include "core/settings/value.h"
#include "core/verdict/robustness_conditions.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QLabel>
#include <QRegularExpression>

namespace dl {
namespace {

/// The settings that hold Kp, Ki and Kd.
constexpr std::array kTermKeys{Key::PidGain, Key::PidIntegralTime, Key::PidDerivativeTime};

Setting parallelRow(std::size_t term) {
    constexpr std::array kNames{"pid.kp", "pid.ki", "pid.kd"};
    constexpr std::array kLabels{"Gain Kp", "Integral Ki", "Derivative Kd"};
    constexpr std::array kHelps{
        "The gain on the error, in units of the input per unit of the tracked signal.",
        "The gain on the error's integral over time. It is kept as Ti = Kp/Ki.",
        "The gain on the measurement's rate of change. It is kept as Td = Kd/Kp."};
    return {.key = kTermKeys[term],
            .name = kNames[term],
            .label = kLabels[term],
            .kind = Kind::Number,
            .stage = Stage::Run,
            .range = setting(Key::PidGain).range,
            .help = kHelps[term]};
}

std::array<double, 3> parallelGainsOf(const StandardPid& pid) {
    const PidGains gains = cachedPidGains(pid);
    return {gains.proportional, gains.integral, gains.derivative};
}

std::optional<Margins> pidMarginsOf(const DesignStage& stage, const RunOptions& options,
                                    const PidGains& gains) {
    LawParts parts = stage.lawParts();
    parts.pid = Pid(gains);
    const std::optional<Robustness> found =
        robustnessOf(stage.regulatorWith(*pidLaw(parts)), options.regulator,
                     checkedSetOf(stage, checkedLevels(options.target)));
    return found ? std::optional(found->margins) : std::nullopt;
}

/// A line may break between two constants, but not between a number and its name or unit of time.
QString gainsHtml(const std::string& gains) {
    const QChar space(QChar::Nbsp);
    return symbolHtml(qText(gains)
                          .replace(" = ", QString(space) + '=' + space)
                          .replace(QRegularExpression(R"((?<=\d) )"), space));
}

} // namespace

PidRows::PidRows(const Context& context, SettingsForm& form)
    : Page(context), form_(form), gains_(wrappingLabel()), margins_(wrappingLabel()),
      retune_(makeButton("Tune them all", "Clears the typed constants of the PID.")) {
    formChoice_ =
        &form.addDerived({.key = Key::PidGain,
                          .name = "pid.form",
                          .label = "PID form",
                          .kind = Kind::Choice,
                          .stage = Stage::Nothing,
                          .fallback = std::string("standard"),
                          .choices = {"standard", "parallel"},
                          .help = "The standard form has a gain and two times, and the parallel form three "
                                  "gains. Empty fields are tuned, and 0 turns a term off."});
    for (std::size_t term = 0; term < terms_.size(); ++term) {
        form.add(kTermKeys[term]);
        terms_[term] = &form.addDerived(parallelRow(term));
        connect(terms_[term], &Editor::edited, this,
                [this, term](const QString& text) { takeParallel(static_cast<Term>(term), text); });
    }
    form.add({Key::PidFilterTime, Key::PidSetpointWeight});
    form.setRowLabel(Key::PidSetpointWeight, "Weight b");
    gains_->setObjectName("pid gains");
    margins_->setObjectName("pid margins");
    stack(this, {gains_, margins_, retune_})->setSpacing(3);
    presentFields();

    connect(formChoice_, &Editor::edited, this, [this](const QString& text) {
        parallel_ = text == "parallel";
        presentFields();
    });
    connect(retune_, &QPushButton::clicked, this, [this] {
        Settings settings = document().settings();
        for (const Key key : kPidKeys) {
            settings.reset(key);
        }
        document().edit(settings, "Tune the PID");
    });
    connect(&beside_, &PidBeside::found, this, &PidRows::invalidate);
    connect(&context.checks, &Checks::changed, this, &PidRows::invalidate);
    connect(&document(), &Document::settingsChanged, this, &PidRows::invalidate);
}

ValuesInForce PidRows::valuesInForce() const {
    if (!shown_) {
        return {};
    }
    return {{Key::PidGain, qNumber(shown_->gain)},
            {Key::PidIntegralTime, qNumber(shown_->integralTime)},
            {Key::PidDerivativeTime, qNumber(shown_->derivativeTime)},
            {Key::PidFilterTime, qNumber(shown_->filterTime)},
            {Key::PidSetpointWeight, qNumber(shown_->weight, 2)}};
}

void PidRows::refresh() {
    const Simulation& simulation = document().simulation();
    const Study& study = simulation.study();
    beside_.follow(simulation);
    const std::optional<PidGains>& gains = beside_.gains();
    const ValuesInForce before = valuesInForce();
    shown_ = gains ? std::optional(physicalPid(*gains, study)) : std::nullopt;
    gains_->setText(gains ? "<b>Standard:</b> " + gainsHtml(describePid(*gains, study)) +
                                "<br><b>Parallel:</b> " + gainsHtml(describeParallelPid(*gains, study))
                          : "Tuning a PID…");
    const QString unit = study.data->sampleTime > 0 ? " (s)" : " (steps)";
    form_.setRowLabel(Key::PidIntegralTime, "Ti" + unit);
    form_.setRowLabel(Key::PidDerivativeTime, "Td" + unit);
    form_.setRowLabel(Key::PidFilterTime, "Filter Tf" + unit);
    retune_->setVisible(hasOwnPid(document().settings()));
    presentFields();
    presentMargins();
    if (valuesInForce() != before) {
        emit gainsChanged();
    }
}

void PidRows::presentFields() {
    formChoice_->present({parallel_ ? "parallel" : "standard", {}});
    for (std::size_t term = 0; term < terms_.size(); ++term) {
        form_.setRowVisible(kTermKeys[term], !parallel_);
        terms_[term]->parentWidget()->setVisible(parallel_);
        if (shown_) {
            const double gain = parallelGainsOf(*shown_)[term];
            terms_[term]->present(
                {document().settings().isAutomatic(kTermKeys[term]) ? QString() : qNumber(gain, 8),
                 qNumber(gain)});
        }
    }
}

void PidRows::presentMargins() {
    const Simulation& simulation = document().simulation();
    const Subject subject{simulation.study().shaper, beside_.gains(),
                          checkedLevels(simulation.options().target)};
    if (std::exchange(subject_, subject) == subject) {
        return;
    }
    marginsJob_.abandon();
    margins_->clear();
    if (subject.gains) {
        marginsJob_.start(
            {},
            [study = simulation.sharedStudy(), options = simulation.options(),
             gains = *subject.gains](Progress& /*progress*/) { return pidMarginsOf(*study, options, gains); },
            [this, period = simulation.study().data->sampleTime](const std::optional<Margins>& margins) {
                margins_->setText(
                    !margins           ? "The input can hold none of the targets, so there are no margins."
                    : !margins->stable ? "<b>⚠ Unstable</b> on a model of the record."
                                       : "<b>Ms = " + qNumber(margins->sensitivityPeak) + ".</b> " +
                                             qText(marginsInWords(*margins, period)) + ".");
            });
    }
}

void PidRows::takeParallel(Term term, const QString& text) {
    const auto index = static_cast<std::size_t>(term);
    try {
        const Value value = text.isEmpty() ? Value() : parseValue(parallelRow(index), text.toStdString());
        const double* typed = std::get_if<double>(&value);
        document().edit(typed != nullptr ? withParallel(term, *typed)
                                         : document().settings().with(kTermKeys[index], Automatic()),
                        "Change the PID");
    } catch (const InputError& fault) {
        context().complain(fault);
        invalidate();
    }
}

/// The settings hold the standard form, so a new Kp changes the typed times, and a typed Ki or Kd fixes Kp.
Settings PidRows::withParallel(Term term, double value) const {
    Settings settings = document().settings();
    if (term == Term::Proportional) {
        const double factor = value / settings.numberOr(Key::PidGain, shown_ ? shown_->gain : value);
        settings.set(Key::PidGain, value);
        validatePid(settings);
        for (const auto& [key, change] :
             {std::pair(Key::PidIntegralTime, factor), std::pair(Key::PidDerivativeTime, 1 / factor)}) {
            if (!settings.isAutomatic(key)) {
                settings.set(key, settings.number(key) * std::abs(change));
            }
        }
        return settings;
    }
    const Key key = kTermKeys[static_cast<std::size_t>(term)];
    if (value == 0) {
        return settings.with(key, 0.0);
    }
    const double gain = settings.numberOr(Key::PidGain, shown_ ? roundedValue(shown_->gain) : 0);
    if (gain * value <= 0) {
        throw InputError("Type Kp first. Ki and Kd must have its sign, or be 0.");
    }
    return settings.with(Key::PidGain, gain).with(key, term == Term::Integral ? gain / value : value / gain);
}

} // namespace dl
