#include "app/window/parts/transfer_row.h"

#include "core/design/findings/description.h"
#include "core/design/findings/transfer_formula.h"
#include "core/tuning/model_selection.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QLabel>
#include <QMenu>

namespace dl {

TransferRow::TransferRow(const Context& context)
    : context_(context), formula_(wrappingLabel()),
      fit_(makeButton("Fit G(s)",
                      "Identifies a transfer function from the record. The controller stays as it is.")),
      copy_(makeButton("Copy G(s)",
                       "Copies the model for MATLAB, Octave or python-control, or as plain text.")) {
    formula_->setObjectName("transfer function");
    formula_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    auto* menu = new QMenu(copy_);
    copy_->setMenu(menu);
    const auto offer = [&](const QString& title, std::string (*textOf)(const TransferFunction&)) {
        menu->addAction(title, this, [this, textOf, tell = context.tell] {
            const QString text = qText(textOf(transfer_));
            QGuiApplication::clipboard()->setText(text);
            tell(Hue::Blue, "Copied: " + text.trimmed().replace('\n', "; "));
        });
    };
    offer("For &MATLAB", matlabStatement);
    offer("For &Octave", octaveStatements);
    offer("For &python-control", pythonStatements);
    offer("As &text", [](const TransferFunction& transfer) { return transferText(transfer); });
    stack(this, {inRow({formula_, fit_, copy_})})->setContentsMargins(8, 4, 8, 0);
    context.watch(fitJob_);
    connect(fit_, &QPushButton::clicked, this, &TransferRow::fitModel);
}

void TransferRow::present() {
    const Study& study = context_.document.study();
    const std::size_t sensor = study.tracked % study.data->measuredStates;
    if (data_ != study.data || sensor_ != sensor) {
        data_ = study.data;
        sensor_ = sensor;
        fitted_.reset();
        fitJob_.abandon();
    }
    presentModel();
}

void TransferRow::fitModel() {
    fitJob_.start(
        "Fitting G(s)",
        [data = data_, sensor = sensor_](Progress& progress) {
            return identifyPlant(*data, sensor, {}, levelsInside(data->states[sensor].values), progress);
        },
        [this](Identification found) {
            fitted_ = std::make_shared<const Identification>(std::move(found));
            present();
        });
}

void TransferRow::presentModel() {
    const Study& study = context_.document.study();
    const Identification* found = study.identification ? study.identification.get() : fitted_.get();
    const bool discarded = study.identification && study.structure() == nullptr;
    const bool usable = found != nullptr && found->isUsable() && !discarded;
    fit_->setVisible(found == nullptr);
    copy_->setVisible(usable);
    if (!usable) {
        formula_->setText(found == nullptr ? "The controller needs no transfer function of this plant."
                          : discarded      ? "The plant is too nonlinear for one transfer function."
                                           : "No transfer function fits the record.");
        return;
    }
    const double level = shownLevelOf(*found, study, context_.document.simulation().options().target.range());
    const Signal& signal = data_->states[found->tracked];
    transfer_ = shownTransferFunction(level, *found, *data_);
    const QString near = " near " + qNumber(level) + (signal.unit.empty() ? "" : " " + qText(signal.unit));
    formula_->setText(
        "<b>G(s) = " + symbolHtml(qText(transferFormula(transfer_))) + "</b>" +
        symbolHtml(", from " + qText(data_->input.name) + " to " + qText(signal.name) +
                   (found->model.structure.isLinear() ? "" : near) +
                   (data_->sampleTime > 0 ? ", with time in seconds." : ", with time in rows.")));
}

} // namespace dl
