#pragma once

#include "app/window/pages/page.h"
#include "app/window/rig/rig_connection.h"

#include <QPointer>

class QLabel;

namespace dl {

class Banner;
class ConditionList;
class RigBar;
class RigForm;
class TracePlot;

/// The Rig tab: connect, move the input by hand, record and run. The context's window must be a QMainWindow.
class RigPage : public Page {
    Q_OBJECT

public:
    explicit RigPage(const Context& context);
    ~RigPage() override;

    /// Lets the user choose its variables, and then connect.
    void offerFmu(const QString& file);

    /// Whether the latest stop may have left the rig on.
    bool leftRigUnsafe() const;

    /// See RigConnection::runShown.
    const Session* runShown() const;
    TracePlot& plot() const { return *plot_; }

protected:
    void refresh() override;
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void chooseSignals();
    void toggleConnection();
    void stopBeforeClosing();
    void dropConnection();
    void askAndRun();
    void attempt(const std::function<void()>& action);
    void tell(Hue hue, const QString& text);
    void withdrawMessageAbove();
    void presentConnection();
    void presentLanes();
    /// The session's run, with its measures. Its plots give way to those of a connection.
    void presentKeptRun();
    void forgetVerdict();
    void presentVerdict(const Report& report);

    RigForm* form_;
    Banner* message_;
    ConditionList* verdict_;
    QLabel* measures_;
    QLabel* guide_;
    TracePlot* plot_;
    QLabel* remark_;
    QPointer<RigBar> bar_;
    std::unique_ptr<RigConnection> connection_;
    std::vector<PinnedRun> keptShown_; ///< the plot's own copy of the session's run, or empty
    bool open_ = false;                ///< a connection that has closed stays, for its plots
    bool toldAbove_ = false;           ///< in the window's own banner
    Job checking_;
};

} // namespace dl
