// The real window runs a rig at 200 Hz, and the device times each answer.
#include "tests/benchmarks/measure.h"
#include "tests/support/pseudo_terminal.h"

#include "app/window/main_window.h"
#include "core/base/text.h"
#include "core/platform/threads.h"
#include "core/rig/demo_device.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"
#include "widgets/plots/trace_plot.h"

#include <QComboBox>
#include <QPushButton>
#include <QTemporaryDir>

#include <fcntl.h>
#include <unistd.h>

namespace dl::bench {
namespace {

constexpr double kRigPeriod = 0.005;
constexpr std::size_t kReadings = 4000;

void writeHeaterRecord(const std::filesystem::path& file) {
    DemoHeater heater;
    Random random(1);
    std::string csv = "time,u,y\n";
    double power = 0;
    for (int row = 0; row < 3000; ++row) {
        power = random.below(25) == 0 ? random.uniform(0, 100) : power;
        csv += exactText(row * kRigPeriod) + "," + exactText(power) + "," + exactText(heater.read()) + "\n";
        heater.advance(power);
    }
    test::writeText(file, csv);
}

/// In milliseconds, for the readings that are sent once `timing` is set. An answer that never comes counts as
/// 1 s.
std::vector<double> timeAnswers(const test::PseudoTerminal& terminal, const std::atomic<bool>& timing,
                                std::size_t count) {
    DemoHeater heater;
    std::vector<double> times;
    // It stands for a board, which does not queue for this computer's cores.
    platform::askForPromptWakeups();
    for (double due = steadySeconds(); times.size() < count;
         due = std::max(due + kRigPeriod, steadySeconds())) {
        std::this_thread::sleep_for(std::chrono::duration<double>(due - steadySeconds()));
        const bool timed = timing;
        terminal.read(0);
        const double sentAt = steadySeconds();
        terminal.write(wireNumber(heater.read()) + "\n");
        const std::string answer = terminal.read(timed ? 1 : kRigPeriod);
        if (timed) {
            times.push_back(1e3 * (steadySeconds() - sentAt));
        }
        heater.advance(parseNumber(trimmed(answer)).value_or(0));
    }
    return times;
}

/// What this computer alone adds: a thread that only sends each line back, with no window and no controller.
void rigBareEcho(benchmark::State& state) {
    for (auto _ : state) {
        std::optional<test::PseudoTerminal> terminal(std::in_place);
        const std::jthread echo([port = ::open(terminal->path().c_str(), O_RDWR | O_NOCTTY)] {
            platform::askForPromptWakeups();
            std::array<char, 64> line{};
            for (ssize_t size = 1; size > 0;) {
                size = ::read(port, line.data(), line.size());
                size = size > 0 ? ::write(port, line.data(), size) : 0;
            }
            ::close(port);
        });
        const std::atomic<bool> timing = true;
        const std::vector<double> times =
            std::async(std::launch::async, [&] { return timeAnswers(*terminal, timing, kReadings); }).get();
        terminal.reset();
        state.counters = {{"median_ms", quantile(times, 0.5)}, {"p99_ms", quantile(times, 0.99)}};
    }
}
BENCHMARK(rigBareEcho)->Iterations(1)->Unit(benchmark::kSecond);

void rigReadingToAnswer(benchmark::State& state) {
    // The rig's logs do not belong among the user's own.
    static const QTemporaryDir folder;
    qputenv("XDG_DATA_HOME", folder.path().toUtf8());
    const std::string record = folder.filePath("heater.csv").toStdString();
    writeHeaterRecord(record);
    MainWindow window;
    window.resize(1920, 1080);
    window.show();
    window.start({.overrides = {"data.file=" + record, "input.min=0", "input.max=100", "run.endless=true"}});
    const auto waitUntil = [](const std::function<bool()>& done) {
        if (!QTest::qWaitFor(done, 120'000)) {
            throw std::runtime_error("The rig's run did not get under way.");
        }
    };
    waitUntil([&] { return window.document().isReady() && Job::busyJobs().empty(); });
    for (auto _ : state) {
        const test::PseudoTerminal terminal;
        std::atomic<bool> timing = false;
        auto device =
            std::async(std::launch::async, [&] { return timeAnswers(terminal, timing, kReadings); });
        window.findChild<QAction*>("Rig tab")->trigger();
        window.findChild<QComboBox*>("Port")->setCurrentText(terminal.path().c_str());
        for (const char* button : {"Connect", "Arm", "Run on the rig"}) {
            window.findChild<QPushButton*>(button)->click();
        }
        auto* plot = window.findChild<TracePlot*>("Rig");
        waitUntil([&] { return plot->laneTitles().contains("Dictionary"); });
        double frames = 0;
        const auto watch = QObject::connect(plot, &QCustomPlot::afterReplot, [&] { ++frames; });
        timing = true;
        while (device.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
            QApplication::processEvents(QEventLoop::WaitForMoreEvents);
        }
        QObject::disconnect(watch);
        window.findChild<QPushButton*>("Connect")->click();
        const std::vector<double> times = device.get();
        state.counters = {{"median_ms", quantile(times, 0.5)},
                          {"p99_ms", quantile(times, 0.99)},
                          {"worst_ms", quantile(times, 1)},
                          {"frames_per_s", frames / (kReadings * kRigPeriod)}};
    }
}
BENCHMARK(rigReadingToAnswer)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace dl::bench
