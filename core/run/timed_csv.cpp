#include "core/run/timed_csv.h"

#include "core/base/text.h"

#include <sstream>

namespace dl {
namespace {

/// Without the binary residue of the product, so that three periods of 0.1 s read 0.3.
std::string secondsText(std::size_t steps, double sampleTime) {
    constexpr int kDigits = 13;
    return exactText(roundedValue(static_cast<double>(steps) * sampleTime, kDigits));
}

std::string withLastCell(std::string line, const std::string& cell) {
    return line.insert(line.size() - 1, "," + cell);
}

} // namespace

std::string timedTraceHeader(TraceShape shape, double sampleTime) {
    return sampleTime > 0 ? withLastCell(traceHeader(shape), "time") : traceHeader(shape);
}

std::string timedTraceRow(const StepRecord& record, double sampleTime) {
    return sampleTime > 0 ? withLastCell(traceRow(record), secondsText(record.step, sampleTime))
                          : traceRow(record);
}

void writeTimedCsv(const Trace& trace, double sampleTime, std::ostream& out, Progress& progress) {
    out << timedTraceHeader(trace.shape(), sampleTime);
    for (std::size_t step = trace.begin(); step < trace.end() && out; ++step) {
        progress.report(static_cast<double>(step - trace.begin()) /
                        static_cast<double>(trace.end() - trace.begin()));
        out << timedTraceRow(trace.record(step), sampleTime);
    }
}

void writeTimedCsv(const TrainingData& data, std::ostream& out) {
    if (!(data.sampleTime > 0)) {
        writeCsv(data, out);
        return;
    }
    std::stringstream plain;
    writeCsv(data, plain);
    std::string header;
    // A quoted name may hold a line break.
    for (std::string part;
         (header.empty() || std::ranges::count(header, '"') % 2 != 0) && std::getline(plain, part);) {
        header += part + '\n';
    }
    out << withLastCell(header, "time");
    std::size_t row = 0;
    for (std::string line; std::getline(plain, line);) {
        const bool isBreak = line.find_first_not_of(',') == std::string::npos;
        out << line << ',' << (isBreak ? "" : secondsText(row++, data.sampleTime)) << '\n';
    }
}

} // namespace dl
