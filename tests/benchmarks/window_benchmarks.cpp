// The real main window at 1920×1080.
#include "tests/benchmarks/measure.h"

#include "app/window/main_window.h"
#include "widgets/plots/trace_plot.h"

namespace dl::bench {
namespace {

void runEventsUntil(const std::function<bool()>& done) {
    while (!done()) {
        QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
}

void open(MainWindow& window, const Source& source) {
    window.resize(1920, 1080);
    window.show();
    window.start(source);
    runEventsUntil([&] { return window.document().isReady(); });
    QTest::qWait(100);
}

/// From the slider's move until the verdict is painted, with the preview or the state plane on that tab.
void sliderToVerdict(benchmark::State& state, const char* example, Qt::Key tab) {
    MainWindow window;
    open(window, {.example = example});
    QTest::keyClick(&window, tab, Qt::ControlModifier);
    QTest::qWait(100);
    auto* slider = window.findChild<QSlider*>("stability.sigma.slider");
    for (auto _ : state) {
        std::vector<double> times;
        for (int notch = 0; notch < slider->maximum(); notch += 2) {
            times.push_back(1e-3 * microsecondsOf([&] {
                                slider->setValue(notch);
                                // One round lays out and replots, and the next paints.
                                QApplication::processEvents();
                                QApplication::processEvents();
                            }));
        }
        state.counters = {{"median_ms", quantile(times, 0.5)}, {"worst_ms", quantile(times, 1)}};
    }
}
BENCHMARK_CAPTURE(sliderToVerdict, sine, "sine", Qt::Key_1)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sliderToVerdict, state_plane, "duffing", Qt::Key_3)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

/// From the slider's move until the preview of the new value is painted.
void sliderToPreview(benchmark::State& state, const char* example) {
    MainWindow window;
    open(window, {.example = example});
    auto* slider = window.findChild<QSlider*>("stability.sigma.slider");
    const auto* plot = window.findChild<TracePlot*>("Run");
    const PreviewRunner& previews = window.previews();
    bool drawn = false;
    const auto watch =
        QObject::connect(plot, &QCustomPlot::afterReplot, [&] { drawn = previews.isCurrent(); });
    runEventsUntil([&] { return previews.isCurrent(); });
    for (auto _ : state) {
        std::vector<double> times;
        for (int notch = 1; notch < slider->maximum(); notch += 5) {
            times.push_back(1e-3 * microsecondsOf([&] {
                                slider->setValue(notch);
                                drawn = false;
                                runEventsUntil([&] { return drawn; });
                                QApplication::processEvents();
                            }));
        }
        state.counters = {{"median_ms", quantile(times, 0.5)},
                          {"p95_ms", quantile(times, 0.95)},
                          {"worst_ms", quantile(times, 1)}};
    }
    QObject::disconnect(watch);
}
BENCHMARK_CAPTURE(sliderToPreview, motor, "motor")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sliderToPreview, reactor, "reactor")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sliderToPreview, dead_time, "dead-time")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(sliderToPreview, heater, "heater")->Iterations(1)->Unit(benchmark::kSecond);

/// Flat out from step 1,000,000 to 3,000,000, which is past the history limit.
void livePlots(benchmark::State& state, Framing framing) {
    MainWindow window;
    open(window, {.overrides = {"plant.name=duffing", "run.endless=true"}});
    auto* plot = window.findChild<TracePlot*>("Run");
    Document& document = window.document();
    plot->setView({framing});
    document.playback().setSpeed(kFlatOut);
    document.toggleRun();
    runEventsUntil([&] { return document.simulation().steps() >= 1'000'000; });
    for (auto _ : state) {
        std::vector<double> gaps;
        QElapsedTimer clock;
        clock.start();
        const auto watch = QObject::connect(plot, &QCustomPlot::afterReplot, [&, last = 0.0]() mutable {
            const double now = 1e-6 * static_cast<double>(clock.nsecsElapsed());
            gaps.push_back(now - std::exchange(last, now));
        });
        runEventsUntil([&] { return document.simulation().steps() >= 3'000'000; });
        QObject::disconnect(watch);
        const double seconds = 1e-3 * static_cast<double>(clock.elapsed());
        const double memory = residentMebibytes();
        runEventsUntil([&] { return document.simulation().steps() >= 5'000'000; });
        state.counters = {{"frames_per_s", static_cast<double>(gaps.size()) / seconds},
                          {"longest_pause_ms", quantile(gaps, 1)},
                          {"steps_per_s", 2e6 / seconds},
                          {"MiB_at_3M", memory},
                          {"MiB_at_5M", residentMebibytes()}};
    }
}
BENCHMARK_CAPTURE(livePlots, whole_run, Framing::Whole)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(livePlots, following, Framing::Latest)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace dl::bench
