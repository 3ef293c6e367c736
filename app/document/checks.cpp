#include "app/document/checks.h"

namespace dl {

Checks::Checks(Document& document) : document_(document) {
    connect(&document, &Document::runReplaced, this, [this] {
        job_.abandon();
        underWay_.reset();
        analysis_.reset();
        update();
    });
    connect(&document, &Document::settingsChanged, this, &Checks::update);
    connect(&document.playback(), &Playback::advanced, this, &Checks::update);
}

bool Checks::hasCurrentAnalysis() {
    const AnalysisRequest request = document_.simulation().analysisRequest();
    if (request == document_.study().analysis->request) {
        analysis_ = document_.study().analysis;
    }
    if (analysis_ && analysis_->request == request) {
        return true;
    }
    if (underWay_ != request) {
        underWay_ = request;
        job_.start(
            "Checking",
            [simulation = document_.simulation()](Progress& progress) {
                return simulation.currentAnalysis(progress);
            },
            [this](std::shared_ptr<const Analysis> analysis) {
                analysis_ = std::move(analysis);
                underWay_.reset();
                update();
            });
    }
    return false;
}

void Checks::update() {
    report_.reset();
    if (!document_.isTraining() && hasCurrentAnalysis()) {
        const Simulation& simulation = document_.simulation();
        report_ = simulation.report(*analysis_);
        if (!map_ || map_->analysis != analysis_ || map_->premises != simulation.premises()) {
            map_ = std::make_shared<const StabilityMap>(mapVerdicts(analysis_, simulation.premises()));
        }
    }
    emit changed();
}

} // namespace dl
