#pragma once

#include "app/document/job.h"
#include "core/run/simulation.h"

namespace dl {

/// The PID that belongs to a run, whichever controller is in charge of it: the user's own, or a tuned one.
class PidBeside : public QObject {
    Q_OBJECT

public:
    /// Starts the tuning if the run or the typed gains have changed.
    void follow(const Simulation& simulation);

    /// Nothing while it is being tuned.
    const std::optional<PidGains>& gains() const { return gains_; }

signals:
    void found();

private:
    std::shared_ptr<const Study> study_;
    std::optional<PidGains> gains_;
    Job job_;
};

} // namespace dl
