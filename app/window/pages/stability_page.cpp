#include "app/window/pages/stability_page.h"

#include "app/window/pages/margins_page.h"
#include "app/window/pages/theorem_page.h"
#include "widgets/forms/buttons.h"

#include <QTabBar>
#include <QTabWidget>

namespace dl {

StabilityPage::StabilityPage(const Context& context) : Page(context), views_(new QTabWidget) {
    views_->setDocumentMode(true);
    views_->tabBar()->setObjectName("stability views");
    views_->addTab(new MarginsPage(context), "Margins");
    views_->addTab(new TheoremPage(context), "Theorem");
    stack(this, {views_});
    connect(&context.checks, &Checks::changed, this, &StabilityPage::invalidate);
}

void StabilityPage::showView(StabilityView view) {
    chosenFor_ = document().study().data;
    views_->setCurrentIndex(static_cast<int>(view));
}

void StabilityPage::refresh() {
    if (const std::optional<Report>& report = context().checks.report()) {
        views_->setTabText(static_cast<int>(StabilityView::Theorem),
                           report->seeksRegion ? "Proven region" : "Theorem");
    }
    // Once for each record, so that an edit never takes the user's view away.
    if (const std::optional<Report>& report = context().checks.report();
        report && chosenFor_.lock() != document().study().data) {
        showView(report->whyNoTheorem.empty() || report->seeksRegion ? StabilityView::Theorem
                                                                     : StabilityView::Margins);
    }
}

} // namespace dl
