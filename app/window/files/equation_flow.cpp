#include "app/window/files/equation_flow.h"

#include "app/document/transitions.h"
#include "plants/equation_text.h"
#include "plants/registry.h"
#include "widgets/dialogs/equation_dialog.h"
#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

constexpr const char* kStarterEquations = "# A mass on a spring that stiffens\n"
                                          "position' = speed\n"
                                          "speed' = u - position - hardening * position^3 - damping * speed\n"
                                          "hardening = 0.5\n"
                                          "damping = 0.4\n";

Settings equationSettings(const Settings& current) {
    Settings settings =
        plantNameOf(current) == kEquationPlant ? current : withPlant(current, std::string(kEquationPlant));
    if (settings.text(Key::PlantEquations).empty()) {
        settings.set(Key::PlantEquations, std::string(kStarterEquations));
    }
    // The text gives the constants their values.
    settings.reset(Key::PlantConstants);
    return settings;
}

QString summaryOf(const Plant& plant) {
    QStringList names;
    for (const Quantity& state : plant.states) {
        names << qText(state.name);
    }
    return QString(plant.period > 0 ? "A continuous" : "A discrete") +
           " plant with the states: " + names.join(", ") + ".";
}

} // namespace

EquationFlow::EquationFlow(const Context& context)
    : settings_(equationSettings(context.document.settings())),
      dialog_(new EquationDialog(qText(settings_.text(Key::PlantEquations)), &context.window)) {
    setParent(dialog_);
    // Data from a file are kept; generated ones depend on the equations and are made anew.
    earlier_ = context.document.study().cache;
    connect(dialog_, &EquationDialog::typed, this, &EquationFlow::check);
    connect(&dialog_->form(), &SettingsForm::edited, this, [this](const QString& name, const QString& text) {
        dialog_->form().clearFault();
        try {
            settings_ = withFormEdit(settings_, name, text);
        } catch (const InputError& fault) {
            dialog_->form().showFault(fault);
        }
        check();
    });
    connect(&job_, &Job::failed, this,
            [this](const InputError& fault) { dialog_->presentFault(withLabels(fault.what()), 0, 0); });
    connect(dialog_, &QDialog::accepted, this,
            [this, &document = context.document] { document.edit(settings_, "Change the equations"); });
    check();
    dialog_->open();
}

void EquationFlow::check() {
    job_.abandon();
    dialog_->form().present(settings_, {{Key::InputMin, "-1"},
                                        {Key::InputMax, "1"},
                                        {Key::PlantPeriod, qNumber(kEquationPeriod)},
                                        {Key::PlantInitial, "0"},
                                        {Key::PlantNoise, "0"},
                                        {Key::DataHold, "1"}});
    try {
        settings_.set(Key::PlantEquations, dialog_->equations().toStdString());
        const Plant plant = makePlant(settings_, nullptr, Progress());
        if (settings_.countOr(Key::ReferenceState, 1) > plant.states.size()) {
            settings_.reset(Key::ReferenceState);
        }
        // Sound equations may still diverge in the experiment. Saying so here keeps the typed text at hand.
        dialog_->presentChecking();
        job_.start(
            {},
            [settings = settings_, earlier = earlier_](Progress& progress) {
                return buildStudy(settings, makePlant, progress, earlier);
            },
            [this](const std::shared_ptr<const Study>& study) {
                dialog_->presentValid(summaryOf(*study->plant));
            });
    } catch (const EquationError& fault) {
        dialog_->presentFault(withLabels(fault.what()), fault.place().offset, fault.place().length);
    } catch (const InputError& fault) {
        dialog_->presentFault(withLabels(fault.what()), 0, 0);
    }
}

} // namespace dl
