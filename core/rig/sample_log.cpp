#include "core/rig/sample_log.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/numeric/training_data.h"

#include <ostream>

namespace dl {
namespace {

std::string sampleLine(const RigSample& sample, double time) {
    const bool opposed = sample.sides == Sides::Opposing;
    const auto [own, opposing] = sidesOf(sample.input);
    std::string line =
        exactText(std::round(time * 1e9) / 1e9) + "," + exactText(opposed ? own : sample.input);
    for (const double reading : sample.readings) {
        line += "," + (std::isfinite(reading) ? exactText(reading) : "nan");
    }
    return line + (opposed ? "," + exactText(opposing) : "") +
           (sample.secondHeater ? "," + exactText(*sample.secondHeater) : "") + "\n";
}

} // namespace

std::string SampleLog::header(const RigSample& sample) const {
    return "time," + std::string(protocol_.inputName) + "," +
           join(protocol_.channelNames(sample.readings.size()), ",") +
           (sample.sides == Sides::Opposing ? std::string(",") + kOpposingColumn : "") +
           (sample.secondHeater ? std::string(",") + kSecondHeater : "") + "\n";
}

void SampleLog::add(const RigSample& sample) {
    if (file_->isEmpty()) {
        start_ = sample.time;
        file_->append(header(sample));
    }
    file_->append(sampleLine(sample, sample.time - start_));
    if (clock_ == LogClock::Evened) {
        kept_.push_back(sample);
    }
}

void SampleLog::close(double keptPeriod) {
    if (kept_.size() < 2 || !file_ || !file_->isPlain()) {
        return;
    }
    const auto ticksTo = [&](const RigSample& sample) {
        return static_cast<double>(sample.tick - kept_.front().tick);
    };
    const double period =
        keptPeriod > 0 ? keptPeriod : roundedValue((kept_.back().time - start_) / ticksTo(kept_.back()));
    // Windows cannot replace a file that is open.
    const std::filesystem::path path = file_->path();
    file_.reset();
    writeFile(path, [&](std::ostream& out) {
        out << header(kept_.front());
        for (const RigSample& sample : kept_) {
            out << sampleLine(sample, ticksTo(sample) * period);
        }
    });
}

} // namespace dl
