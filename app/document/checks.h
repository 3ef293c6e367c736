// Keeps the verdict and the map in step with the document. Both are look-ups in an analysis, which is
// computed again in the background when the reference moves beyond it. The simulated trial of the settings in
// force runs there too.
#pragma once

#include "app/document/document.h"
#include "core/stability/map.h"

namespace dl {

class Checks : public QObject {
    Q_OBJECT

public:
    explicit Checks(Document& document);

    /// Nothing while an edit or an analysis is under way.
    const std::optional<Report>& report() const { return report_; }
    /// Null whenever there is no report, and where the analysis has failed.
    std::shared_ptr<const StabilityMap> map() const { return report_ ? map_ : nullptr; }

    /// On the training data. Empty while they are being judged.
    std::span<const Condition> findings() const { return findings_; }

    /// While the rig is in view, the verdict on its run takes the place of the simulation's.
    void setRigInView(bool inView);
    bool isRigInView() const { return rigInView_; }
    /// Whether a rig is recording or under the controller.
    void setRigAtWork(bool atWork);
    bool isRigAtWork() const { return rigAtWork_; }
    /// The toolbar and the exports then act on the rig's run, and the simulation cannot be started.
    bool rigComesFirst() const { return rigInView_ || rigAtWork_; }
    void setRigReport(std::optional<Report> report);
    const std::optional<Report>& rigReport() const { return rigReport_; }

signals:
    void changed();
    void findingsChanged();
    void rigChanged();

private:
    /// What the findings are of. A law is new whenever the data, the plant or the design is.
    struct DataSubject {
        std::shared_ptr<const Law> law;
        std::shared_ptr<const TrainingData> validation;
        bool namesValidation = false;
        Interval targets;

        bool operator==(const DataSubject&) const = default;
    };

    void update();
    void judge(const std::shared_ptr<const Analysis>& analysis);
    void reportFault(const std::string& cause);
    void judgeData();
    void trySettings();
    /// Null while it is being computed.
    std::shared_ptr<const Analysis> currentAnalysis();

    Document& document_;

    std::optional<AnalysisRequest> underWay_;
    std::optional<Report> report_;
    std::optional<Report> rigReport_;
    bool rigInView_ = false;
    bool rigAtWork_ = false;
    std::shared_ptr<const StabilityMap> map_;
    DataSubject dataJudged_;
    std::vector<Condition> findings_;
    Job job_;
    Job findingsJob_;
    Settings beingTried_;
    Job trialJob_;
    std::string analysisFault_; ///< why `underWay_` came to nothing
    std::string trialFault_;    ///< the same for `beingTried_`
};

} // namespace dl
