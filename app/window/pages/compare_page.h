#pragma once

#include "app/window/pages/page.h"

class QLabel;
class QPushButton;

namespace dl {

class ComparisonTable;
class TracePlot;

/// The pinned runs, overlaid and listed.
class ComparePage : public Page {
    Q_OBJECT

public:
    explicit ComparePage(const Context& context);

    /// The rig's while that comes first or there is no other, and else the simulation's.
    void pinCurrentRun();

protected:
    void refresh() override;

private:
    /// The verdict of an edited run is the weakest of its stretches, and may take a while.
    void judgeLater(const std::string& name);
    void pinRigRun();
    /// The stem and the first number that no pinned run has.
    std::string freeName(const std::string& stem) const;
    void runBaselines();
    void adoptSelected();
    void removeSelected();
    void enableButtons();
    void drawShownRuns();
    bool hasRoomFor(std::size_t runs) const;

    TracePlot* plot_;
    ComparisonTable* table_;
    QLabel* hint_;
    QLabel* remarks_;
    QPushButton* adopt_;
    QPushButton* remove_;
    std::vector<PinnedRun> runs_; ///< the plot's own copy, which the document cannot move
    Job job_;
    std::list<Job> judging_;
};

} // namespace dl
