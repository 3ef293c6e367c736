#include "app/window/parts/validation_view.h"

#include "app/window/files/import_flow.h"
#include "widgets/forms/buttons.h"
#include "widgets/forms/settings_form.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/data_plot.h"

#include <QFileInfo>
#include <QLabel>

namespace dl {

ValidationView::ValidationView(Context context)
    : context_(std::move(context)), source_(wrappingLabel()),
      file_(makeButton("Validation file…", "Tests the model on measurements that it was not fitted to.")),
      remove_(makeButton("No validation", "Puts the validation data aside.")), form_(new SettingsForm),
      plot_(new DataPlot("Validation data")) {
    source_->setTextFormat(Qt::PlainText);
    form_->addHeading("Test the model on other data");
    form_->add(source_);
    form_->add({Key::ValidationInput, Key::ValidationStates});
    form_->add(inRow({file_, remove_}));
    QScrollArea* controls = scrollingColumn(form_, 17 * fontMetrics().height());
    plot_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    stack(this, {inRow({controls, plot_})});

    connect(file_, &QPushButton::clicked, this, &ValidationView::chooseFile);
    connect(form_, &SettingsForm::edited, this, &ValidationView::takeEdit);
    connect(remove_, &QPushButton::clicked, this, [this] {
        Settings settings = context_.document.settings();
        for (const Key key : {Key::ValidationFile, Key::ValidationInput, Key::ValidationStates}) {
            settings.reset(key);
        }
        context_.document.edit(settings, "Remove the validation data");
    });
}

void ValidationView::present(const std::optional<ModelTest>& test) {
    const Settings& settings = context_.document.settings();
    const Texts& files = settings.texts(Key::ValidationFile);
    source_->setText(files.empty() ? "Name other columns of the training file, or choose a file."
                                   : "From " + QFileInfo(qText(files.front())).fileName());
    form_->present(settings);
    remove_->setEnabled(!agreeOn(Stage::Validation, settings, Settings()));
    plot_->present(context_.document.study().validation, test ? std::optional(test->fit) : std::nullopt);
}

void ValidationView::chooseFile() {
    if (const Texts files = askForDataFiles(this); !files.empty()) {
        context_.document.edit(context_.document.settings().with(Key::ValidationFile, files),
                               "Choose the validation data");
    }
}

void ValidationView::takeEdit(const QString& name, const QString& text) {
    try {
        form_->clearFault();
        context_.document.edit(withFormEdit(context_.document.settings(), name, text),
                               "Choose the validation data");
    } catch (const InputError& fault) {
        form_->showFault(fault);
    }
}

} // namespace dl
