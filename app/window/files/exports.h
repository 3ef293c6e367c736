#pragma once

#include "app/window/context.h"

#include <filesystem>

namespace dl {

/// Writes parts of the session for other programs.
class Exports : public QObject {
    Q_OBJECT

public:
    Exports(const Context& context, std::function<QString()> sessionName);

    /// The rig's while that comes first, and else the simulation's.
    void trace();
    void trainingData();
    void settings();
    /// The starting settings with the run's edits as events.
    void replay();
    void report();
    /// Offers every plot of the window, starting with those within `shown`.
    void figure(const QWidget& shown);
    /// As on the screen.
    static void copyPlots(QWidget& shown);

private:
    using Writer = std::function<void(const std::filesystem::path&, Progress&)>;

    void write(const QString& title, const QString& ending, const Writer& writer);
    void writeTo(Job& job, const QString& path, const Writer& writer);
    Job& newJob();

    Context context_;
    std::function<QString()> sessionName_;
    std::list<Job> jobs_; ///< one each, so that no export cancels another
};

} // namespace dl
