#include "app/window/pages/data_page.h"

#include "app/window/parts/residuals_view.h"
#include "app/window/parts/transfer_row.h"
#include "app/window/parts/validation_view.h"
#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/panels/condition_list.h"
#include "widgets/plots/data_plot.h"

#include <QTabBar>
#include <QTabWidget>

namespace dl {

DataPage::DataPage(const Context& context)
    : Page(context), views_(new QTabWidget), plot_(new DataPlot("Training data")),
      validation_(new ValidationView(context)), residuals_(new ResidualsView), model_(wrappingLabel()),
      transfer_(new TransferRow(context)), estimates_(wrappingLabel()), findings_(new ConditionList),
      adviceText_(wrappingLabel()),
      apply_(makeButton("Apply advice", "Use this thinning and these past outputs.")),
      adviceRow_(padded(inRow({adviceText_, apply_}))) {
    model_->setObjectName("model");
    findings_->setObjectName("findings");
    adviceText_->setObjectName("advice");
    adviceText_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    auto* words = new QWidget;
    stack(words, {transfer_, padded(model_), findings_, adviceRow_, padded(estimates_)})->addStretch();
    QScrollArea* scroller = scrolling(words);
    scroller->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    views_->setDocumentMode(true);
    views_->tabBar()->setObjectName("data views");
    views_->addTab(plot_, "Training");
    views_->addTab(validation_, "Validation");
    views_->addTab(residuals_, "Residuals");
    QVBoxLayout* column = stack(this, {views_, scroller});
    column->setStretch(0, 4);
    column->setStretch(1, 3);

    connect(&context.checks, &Checks::findingsChanged, this, &DataPage::invalidate);
    context.watch(adviceJob_);
    connect(&adviceJob_, &Job::cancelled, adviceRow_, &QWidget::hide);
    connect(apply_, &QPushButton::clicked, this, &DataPage::applyAdvice);
    connect(&document(), &Document::settingsChanged, this, &DataPage::invalidate);
}

void DataPage::refresh() {
    const Study& study = document().study();
    findings_->present(context().checks.findings());
    transfer_->present();
    const bool sameValidation = settingsShown_ && agreeOn(Stage::Validation, *settingsShown_, study.settings);
    settingsShown_ = study.settings;
    if (shown_ != study.shaper || !sameValidation) {
        presentViews();
    }
    if (std::exchange(shown_, study.shaper) != study.shaper) {
        presentModel();
        presentEstimates();
        seekAdvice();
    }
}

void DataPage::presentViews() {
    const Study& study = document().study();
    const std::optional<ModelTest> training = testOnTrainingData(study);
    const std::optional<ModelTest> validation = testOnValidationData(study, study.validation);
    training ? plot_->present(training->data, training->fit) : plot_->present(study.data);
    validation_->present(validation);
    if (const std::optional<ModelTest>& test = validation ? validation : training) {
        residuals_->present(*test, study.tracked % study.data->measuredStates,
                            validation ? "validation data" : "training data");
    }
    views_->setTabVisible(views_->indexOf(validation_), study.fromFile);
    views_->setTabVisible(views_->indexOf(residuals_), training || validation);
    views_->tabBar()->setVisible(study.fromFile || training);
}

void DataPage::presentModel() {
    const DesignDescription design = describeDesign(document().study());
    model_->parentWidget()->setVisible(!design.model.empty());
    model_->setText("<b>" + qText(design.headline) + "</b> " + symbolHtml(qText(join(design.model, " "))));
}

void DataPage::presentEstimates() {
    const TrainingSet& trainingSet = document().study().trainingSet();
    const Calibration& calibration = trainingSet.calibration();
    const Estimates& trained = calibration.trained;
    const QString paper = calibration.gainEstimator == GainEstimator::Local
                              ? " (the paper's estimator: " + qNumber(calibration.paperGammaG) + ")"
                              : "";
    estimates_->setText(symbolHtml(
        QString("%1 samples, %2 coordinates.  δ̂ = %3,  γ̂* = %4,  ε̂ = %5,  γ̂_g = %6%7")
            .arg(QString::number(trainingSet.samples().size()),
                 calibration.coordinates.usesIncrements() ? "increment" : "plain", qNumber(trained.delta),
                 qNumber(trained.gammaStar), qNumber(trained.epsilon), qNumber(trained.gammaG), paper)));
}

void DataPage::seekAdvice() {
    adviceJob_.abandon();
    adviceRow_->setVisible(document().study().tables != nullptr);
    if (document().study().tables) {
        adviceText_->setText("Trying other ways of thinning and adding past outputs…");
        apply_->hide();
        TrialSetup setup = document().setup();
        // Nobody asked for this work, so it leaves a core to the run.
        setup.workers = std::max<std::size_t>(1, setup.workers - 1);
        adviceJob_.start(
            "Seeking advice", [setup](Progress& progress) { return adviseOnData(setup, progress); },
            [this](const DataAdvice& advice) {
                advice_ = advice;
                adviceText_->setText("<b>Advice:</b> " + symbolHtml(qText(advice.message)));
                apply_->setVisible(advice.changesSettings);
            });
    }
}

void DataPage::applyAdvice() {
    document().edit(withPreparation(document().settings(), advice_.every, advice_.lags),
                    "Apply the advice on the data");
}

} // namespace dl
