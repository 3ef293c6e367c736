#include "core/run/trace.h"

#include "core/base/text.h"

#include <numeric>
#include <ostream>

namespace dl {
namespace {

using TraceRow = SmallVector<static_cast<std::size_t>(Series::State) + 4 * kMaxStates + kMaxDisturbances + 3>;

/// A count from a file, which may hold any number.
std::size_t countWithin(double value, std::size_t most) {
    return value >= 0 && value <= static_cast<double>(most) ? static_cast<std::size_t>(value) : most;
}

} // namespace

std::size_t Trace::indexOf(TraceColumn column) const {
    const auto index = static_cast<std::size_t>(column.series);
    constexpr auto kFirstGroup = static_cast<std::size_t>(Series::State);
    if (index < kFirstGroup) {
        return index;
    }
    const auto groups = shape_.groups();
    return std::accumulate(groups.begin(), groups.begin() + (index - kFirstGroup),
                           kFirstGroup + column.state);
}

const Trace::Chunk& Trace::chunkOf(std::size_t step) const {
    const std::size_t index = (step - begin_) / kChunk;
    return index < full_.size() ? *full_[index] : open_;
}

void Trace::append(const StepRecord& record) {
    TraceRow row{record.target,
                 record.input,
                 record.envelope.lower,
                 record.envelope.upper,
                 record.strip.lower,
                 record.strip.upper,
                 static_cast<double>(record.action),
                 static_cast<double>(record.dictionary),
                 record.delta,
                 record.gammaStar,
                 record.gammaG,
                 record.gammaDelta,
                 record.error,
                 record.inverseError};
    row.append(record.state);
    row.append(record.reference);
    row.append(record.estimate);
    row.append(record.hidden);
    row.append(record.disturbances);
    row.append(record.sides);
    row.append(record.demand);
    appendRow(row);
}

void Trace::appendRow(std::span<const double> row) {
    open_.values.resize(columns() * kChunk);
    open_.shortBlocks.resize(columns() * kChunk / kShortBlock);
    longBlocks_.resize(columns());
    const std::size_t offset = end_++ % kChunk;
    for (std::size_t column = 0; column < columns(); ++column) {
        const std::size_t cell = column * kChunk + offset;
        open_.values[cell] = row[column];
        if (end_ % kShortBlock == 0) {
            open_.shortBlocks[cell / kShortBlock] =
                rangeOf(std::span(open_.values).subspan(cell + 1 - kShortBlock, kShortBlock));
        }
        if (end_ % kLongBlock == 0) {
            longBlocks_[column].push_back(fineExtremes(column, end_ - kLongBlock, end_));
        }
    }
    if (end_ % kChunk == 0) {
        full_.push_back(std::make_shared<const Chunk>(std::exchange(open_, {})));
    }
    if (end_ - begin_ >= history_ + kChunk) {
        full_.pop_front();
        begin_ += kChunk;
        for (std::vector<Interval>& blocks : longBlocks_) {
            blocks.erase(blocks.begin(), blocks.begin() + kChunk / kLongBlock);
        }
    }
}

double Trace::value(TraceColumn column, std::size_t step) const {
    return chunkOf(step).values[indexOf(column) * kChunk + step % kChunk];
}

StepRecord Trace::record(std::size_t step) const {
    const auto at = [&](Series series) { return value({series}, step); };
    StepRecord record{.step = step,
                      .target = at(Series::Target),
                      .input = at(Series::Input),
                      .envelope = {at(Series::EnvelopeLower), at(Series::EnvelopeUpper)},
                      .strip = {at(Series::StripLower), at(Series::StripUpper)},
                      .action = static_cast<StripAction>(countWithin(at(Series::StripAction), 3)),
                      .dictionary = countWithin(at(Series::Dictionary), kMaxCentres),
                      .delta = at(Series::Delta),
                      .gammaStar = at(Series::GammaStar),
                      .gammaG = at(Series::GammaG),
                      .gammaDelta = at(Series::GammaDelta),
                      .error = at(Series::Error),
                      .inverseError = at(Series::InverseError)};
    const auto fill = [&](auto& values, Series series) {
        const std::size_t group = static_cast<std::size_t>(series) - static_cast<std::size_t>(Series::State);
        for (std::size_t index = 0; index < shape_.groups()[group]; ++index) {
            values.push_back(value({series, index}, step));
        }
    };
    fill(record.state, Series::State);
    fill(record.reference, Series::Reference);
    fill(record.estimate, Series::Estimate);
    fill(record.hidden, Series::Hidden);
    fill(record.disturbances, Series::Disturbance);
    fill(record.sides, Series::Side);
    fill(record.demand, Series::Demand);
    return record;
}

Interval Trace::fineExtremes(std::size_t column, std::size_t first, std::size_t last) const {
    Interval found = kNoRange;
    while (first < last) {
        const Chunk& chunk = chunkOf(first);
        const std::size_t cell = column * kChunk + first % kChunk;
        const bool whole = first % kShortBlock == 0 && first + kShortBlock <= last;
        found = hull(found, whole ? chunk.shortBlocks[cell / kShortBlock]
                                  : Interval{chunk.values[cell], chunk.values[cell]});
        first += whole ? kShortBlock : 1;
    }
    return found;
}

Interval Trace::extremes(TraceColumn column, std::size_t first, std::size_t last) const {
    const std::size_t index = indexOf(column);
    const std::size_t firstWhole = std::min(last, (first + kLongBlock - 1) / kLongBlock * kLongBlock);
    const std::size_t endWhole = std::max(firstWhole, last / kLongBlock * kLongBlock);
    Interval found = hull(fineExtremes(index, first, firstWhole), fineExtremes(index, endWhole, last));
    for (std::size_t step = firstWhole; step < endWhole; step += kLongBlock) {
        found = hull(found, longBlocks_[index][(step - begin_) / kLongBlock]);
    }
    return found;
}

void Trace::restoreErrors(std::size_t tracked) {
    Trace restored(shape_, history_);
    restored.begin_ = restored.end_ = begin_;
    for (std::size_t step = begin_; step < end_; ++step) {
        StepRecord each = record(step);
        each.error = each.state[tracked] - value({Series::Target}, step > begin_ ? step - 1 : step);
        restored.append(each);
    }
    *this = std::move(restored);
}

void Trace::serialize(Archive& archive) {
    TraceShape shape = shape_;
    std::size_t first = begin_;
    archive.count(shape.states, kMaxStates);
    if (archive.format() > 1) {
        archive.count(shape.hidden, kMaxOrder + 1);
    }
    if (archive.format() > 4) {
        archive.count(shape.disturbances, kMaxDisturbances);
        archive.count(shape.sides, 2);
        archive.count(shape.demands, 1);
    }
    archive.count(first, kMaxCounter);
    archive.require(shape.states > 0 && first % kChunk == 0, "the shape of a trace");
    const std::size_t last = first + archive.listLength(end_ - begin_, kMaxHistory + kChunk);
    if (archive.loading()) {
        *this = Trace(shape);
        begin_ = end_ = first;
    }
    const std::size_t lacking = archive.format() == 1 ? 2 : 0;
    const std::size_t stored = columns() - lacking;
    std::vector<double> rows;
    for (; first < last; first += kChunk) {
        rows.resize(std::min(kChunk, last - first) * stored);
        for (std::size_t cell = 0; cell < rows.size() && !archive.loading(); ++cell) {
            rows[cell] = chunkOf(first).values[cell % columns() * kChunk + cell / columns()];
        }
        archive.rawNumbers(rows);
        for (std::size_t cell = 0; cell < rows.size() && archive.loading(); cell += stored) {
            constexpr auto kErrors = static_cast<std::size_t>(Series::Error);
            const auto saved = std::span(rows).subspan(cell, stored);
            TraceRow row(saved.begin(), saved.begin() + kErrors);
            row.append(State(lacking, NAN));
            row.append(saved.subspan(kErrors));
            appendRow(row);
        }
    }
}

std::string traceHeader(TraceShape shape) {
    const auto numbered = [](const std::string& prefix, std::size_t count) {
        std::string names;
        for (std::size_t number = 1; number <= count; ++number) {
            names += "," + prefix + std::to_string(number);
        }
        return names;
    };
    return "t" + numbered("x", shape.states) + numbered("r", shape.states) +
           ",target,u,f_lower,f_upper,strip,dictionary,delta,gamma_star,gamma_g,gamma_delta,error,inverse_"
           "error" +
           (shape.hidden > 0 ? numbered("estimate", shape.states) + numbered("z", shape.hidden - 1) + ",load"
                             : "") +
           numbered("d", shape.disturbances) + (shape.sides > 0 ? ",u_main,u_opposing" : "") +
           (shape.demands > 0 ? ",demand" : "") + "\n";
}

std::string traceRow(const StepRecord& record) {
    std::string row = std::to_string(record.step);
    const auto write = [&](std::span<const double> values) {
        for (const double value : values) {
            row += ',';
            row += exactText(value);
        }
    };
    write(record.state);
    write(record.reference);
    write(std::array{record.target, record.input, record.envelope.lower, record.envelope.upper,
                     static_cast<double>(record.action), static_cast<double>(record.dictionary), record.delta,
                     record.gammaStar, record.gammaG, record.gammaDelta, record.error, record.inverseError});
    write(record.estimate);
    write(record.hidden);
    write(record.disturbances);
    write(record.sides);
    write(record.demand);
    return row + '\n';
}

void writeCsv(const Trace& trace, std::ostream& out, Progress& progress) {
    out << traceHeader(trace.shape());
    for (std::size_t step = trace.begin(); step < trace.end() && out; ++step) {
        progress.report(static_cast<double>(step - trace.begin()) /
                        static_cast<double>(trace.end() - trace.begin()));
        out << traceRow(trace.record(step));
    }
}

} // namespace dl
