#include "app/document/checks.h"

#include "core/exploration/data_report.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

void markUnchecked(Report& report, const std::string& title, const std::string& cause) {
    report.conditions.push_back({"unchecked", Status::Warning, title, "", cause});
    report.untried = false;
    if (report.verdict != Verdict::Violated) {
        report.verdict = Verdict::Undecided;
        report.headline = "Not checked";
        report.summary = title + ".";
        report.decidedBy = "unchecked";
        report.overruled = true;
    }
}

} // namespace

Checks::Checks(Document& document) : document_(document) {
    connect(&job_, &Job::failed, this, [this](const InputError& fault) {
        analysisFault_ = fault.what();
        update();
    });
    connect(&trialJob_, &Job::failed, this, [this](const InputError& fault) {
        trialFault_ = fault.what();
        update();
    });
    connect(&findingsJob_, &Job::failed, this, [this](const InputError& fault) {
        findings_ = {{"unchecked", Status::Warning, "The data could not be judged", "", fault.what()}};
        emit findingsChanged();
    });
    connect(&document, &Document::runReplaced, this, [this] {
        job_.abandon();
        underWay_.reset();
        trialJob_.abandon();
        trialFault_.clear();
        update();
    });
    connect(&document, &Document::settingsChanged, this, &Checks::update);
    connect(&document, &Document::settingsChanged, this, &Checks::judgeData);
    connect(&document.playback(), &Playback::advanced, this, &Checks::update);
}

std::shared_ptr<const Analysis> Checks::currentAnalysis() {
    const Study& study = document_.simulation().study();
    const AnalysisRequest request = document_.simulation().analysisRequest();
    for (const std::shared_ptr<const Analysis>& known : {document_.analysis(), study.analysis}) {
        if (known->request == request && known->trainingSet == study.trained.trainingSet) {
            document_.keepAnalysis(known);
            return known;
        }
    }
    if (underWay_ != request) {
        underWay_ = request;
        analysisFault_.clear();
        // Without a title it has no Cancel button: the verdict would wait for ever.
        job_.start(
            {},
            [simulation = document_.simulation()](Progress& progress) {
                return simulation.currentAnalysis(progress);
            },
            [this](std::shared_ptr<const Analysis> analysis) {
                document_.keepAnalysis(std::move(analysis));
                underWay_.reset();
                update();
            });
    }
    return nullptr;
}

void Checks::setRigInView(bool inView) {
    rigInView_ = inView;
    emit rigChanged();
}

void Checks::setRigAtWork(bool atWork) {
    if (std::exchange(rigAtWork_, atWork) != atWork) {
        emit rigChanged();
    }
}

void Checks::setRigReport(std::optional<Report> report) {
    rigReport_ = std::move(report);
    emit rigChanged();
}

void Checks::judgeData() {
    const Study& study = document_.study();
    const DataSubject subject{study.law, study.validation,
                              !agreeOn(Stage::Validation, study.settings, Settings()),
                              document_.simulation().options().target.range()};
    if (std::exchange(dataJudged_, subject) == subject) {
        return;
    }
    findings_.clear();
    emit findingsChanged();
    findingsJob_.start(
        {},
        [study, targets = subject.targets](Progress& progress) {
            std::vector<Condition> findings = dataReport(study, targets);
            if (const std::optional<Forecast> forecast = forecastFor(study, progress)) {
                findings.insert(std::ranges::find(findings, "note", &Condition::name),
                                forecastFinding(*forecast));
            }
            return findings;
        },
        [this](std::vector<Condition> findings) {
            findings_ = std::move(findings);
            emit findingsChanged();
        });
}

void Checks::trySettings() {
    const Settings tried = settingsToTry(document_.simulation());
    if (document_.simulation().study().trials->find(tried) || (trialJob_.isBusy() && beingTried_ == tried)) {
        return;
    }
    if (!trialFault_.empty() && beingTried_ == tried) {
        markUnchecked(*report_, "The simulated trial could not be run", trialFault_);
        return;
    }
    beingTried_ = tried;
    trialFault_.clear();
    trialJob_.start(
        {},
        [study = document_.simulation().sharedStudy(), tried](Progress& progress) {
            return trialOf(*study, tried, progress);
        },
        [this](const TrialFinding& /*finding*/) { update(); });
}

void Checks::judge(const std::shared_ptr<const Analysis>& analysis) {
    const Simulation& simulation = document_.simulation();
    report_ = reportSoFar(simulation, *analysis);
    if (report_->untried || simulation.diverged()) {
        trySettings();
    }
    if (!map_ || map_->analysis != analysis || map_->premises != simulation.premises()) {
        map_ = std::make_shared<const StabilityMap>(mapVerdicts(analysis, simulation.premises()));
    }
}

void Checks::reportFault(const std::string& cause) {
    map_.reset();
    report_ = Report{.strip = document_.simulation().options().regulator.tuning.strip};
    markUnchecked(*report_, "The stability conditions could not be computed", cause);
}

void Checks::update() {
    report_.reset();
    try {
        if (const std::shared_ptr<const Analysis> analysis =
                document_.isTraining() ? nullptr : currentAnalysis()) {
            judge(analysis);
        } else if (!document_.isTraining() && !analysisFault_.empty()) {
            reportFault(analysisFault_);
        }
    } catch (const std::exception& fault) {
        reportFault(fault.what());
    }
    emit changed();
}

} // namespace dl
