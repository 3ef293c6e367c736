#include "app/window/pages/margins_page.h"

#include "core/design/loop_checks.h"
#include "core/design/pid_gains.h"
#include "core/verdict/robustness_conditions.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"
#include "widgets/plots/figures/loop_figures.h"

namespace dl {

MarginsPage::MarginsPage(const Context& context)
    : Page(context), words_(wrappingLabel()),
      plots_{new FigurePlot("Loop gain"), new FigurePlot("Nyquist"), new FigurePlot("Loop phase"),
             new FigurePlot("Sensitivity")} {
    words_->setObjectName("margins in words");
    words_->setContentsMargins(8, 4, 8, 4);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(2);
    grid->addWidget(words_, 0, 0, 1, 2);
    for (int index = 0; index < std::ssize(plots_); ++index) {
        grid->addWidget(plots_[index], 1 + index / 2, index % 2);
        grid->setRowStretch(1 + index / 2, 1);
        grid->setColumnStretch(index % 2, 1);
    }
    connect(&context.checks, &Checks::changed, this, &MarginsPage::invalidate);
    connect(&beside_, &PidBeside::found, this, &MarginsPage::invalidate);
}

void MarginsPage::refresh() {
    const Simulation& simulation = document().simulation();
    const Study& study = simulation.study();
    if (!study.lawKind->needsPidGains) {
        beside_.follow(simulation);
    }
    const std::optional<PidGains> pid = study.lawKind->needsPidGains ? std::nullopt : beside_.gains();
    if (const Subject subject{study.law, robustnessRequestOf(simulation.options()), pid};
        std::exchange(subject_, subject) != subject) {
        pidMargins_ = pid ? pidMargins_ : std::nullopt;
        drawLoop();
    }
    presentWords();
}

void MarginsPage::drawLoop() {
    const Simulation& simulation = document().simulation();
    pictureJob_.start(
        {},
        [study = simulation.sharedStudy(), options = simulation.options(),
         pid = subject_->pid](Progress& progress) { return pictureLoop(*study, options, pid, progress); },
        [this](const LoopPicture& picture) { presentPicture(picture); });
}

void MarginsPage::presentPicture(const LoopPicture& picture) {
    constexpr std::array kFigures{gainFigure, nyquistFigure, phaseFigure, sensitivityFigure};
    for (std::size_t index = 0; index < plots_.size(); ++index) {
        plots_[index]->present(picture.curves.empty() ? Figure() : kFigures[index](picture));
    }
    pidMargins_ = picture.pid ? std::optional(picture.pid->margins) : std::nullopt;
    presentWords();
}

void MarginsPage::presentWords() {
    const std::optional<Report>& report = context().checks.report();
    if (!report || !report->robustness) {
        words_->setText(report ? "The input can hold none of the targets, so the loop has no margins there."
                               : "Computing…");
        return;
    }
    const auto line = [sampleTime = document().study().data->sampleTime](const QString& name,
                                                                         const Margins& margins) {
        return "<b>" + name + (margins.stable ? ", Ms = " + qNumber(margins.sensitivityPeak) : "") +
               ".</b> " + qText(marginsInWords(margins, sampleTime)) + ".";
    };
    QStringList lines{line("This loop", report->robustness->margins)};
    if (pidMargins_) {
        lines << line(hasOwnPid(document().study().settings) ? "Your PID" : "A tuned PID", *pidMargins_);
    }
    if (const auto band = std::ranges::find(report->conditions, kBandCondition, &Condition::name);
        band != report->conditions.end()) {
        lines << "<b>Band.</b> " + symbolHtml(qText(band->inequality + ". " + band->advice));
    }
    words_->setText(lines.join("<br>"));
}

} // namespace dl
