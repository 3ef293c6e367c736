// From a wide log to its report.
#include "tests/benchmarks/measure.h"

#include "app/cli/command_line.h"
#include "core/base/random.h"

#include <QTemporaryDir>

#include <fstream>
#include <sstream>

namespace dl::bench {
namespace {

/// A lag, its input and a disturbance come last, behind signals that wander on their own.
void writeWideLog(const std::string& path, std::size_t columns, std::size_t rows) {
    std::ofstream out(path);
    out << "time";
    for (std::size_t column = 1; column < columns; ++column) {
        out << ",c" << column;
    }
    Random random(1);
    std::vector<double> wandering(columns - 3);
    double input = 0;
    double state = 0;
    for (std::size_t row = 0; row < rows; ++row) {
        out << '\n' << static_cast<double>(row) / 100;
        for (double& value : wandering) {
            value = 0.99 * value + random.uniform(-0.1, 0.1);
            out << ',' << value;
        }
        input = row % 70 == 0 ? random.uniform(-1, 1) : input;
        out << ',' << input << ',' << state + random.uniform(-0.02, 0.02);
        state += (2 * input + wandering.back() / 2 - state) / 20;
    }
    out << '\n';
}

void reportOnWideLog(benchmark::State& state) {
    const QTemporaryDir folder;
    const std::vector<std::string> arguments{"report", folder.filePath("wide.csv").toStdString()};
    writeWideLog(arguments.back(), 50, 100'000);
    for (auto _ : state) {
        std::stringstream text;
        benchmark::DoNotOptimize(runSubcommand(parseCommandLine(arguments), {text, text, text}));
        if (text.str().find(R"("input": "c48")") == std::string::npos) {
            state.SkipWithError("The input was not found.");
        }
    }
}
BENCHMARK(reportOnWideLog)->Iterations(1)->MeasureProcessCPUTime()->UseRealTime()->Unit(benchmark::kSecond);

} // namespace
} // namespace dl::bench
