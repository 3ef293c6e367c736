#include "core/simulation/trace.h"

#include "core/base/text.h"

#include <ostream>

namespace dl {
namespace {

using TraceRow = SmallVector<static_cast<std::size_t>(Series::State) + 2 * kMaxStates>;

/// A count from a file, which may hold any number.
std::size_t countWithin(double value, std::size_t most) {
    return value >= 0 && value <= static_cast<double>(most) ? static_cast<std::size_t>(value) : most;
}

} // namespace

std::size_t Trace::indexOf(TraceColumn column) const {
    const auto index = static_cast<std::size_t>(column.series);
    return column.series == Series::Reference ? index - 1 + states_ + column.state : index + column.state;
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
                 record.gammaDelta};
    row.append(record.state);
    row.append(record.reference);
    appendRow(row);
}

void Trace::appendRow(std::span<const double> row) {
    open_.values.resize(columns() * kChunk);
    open_.shortStretches.resize(columns() * kChunk / kShortStretch);
    longStretches_.resize(columns());
    const std::size_t offset = end_++ % kChunk;
    for (std::size_t column = 0; column < columns(); ++column) {
        const std::size_t cell = column * kChunk + offset;
        open_.values[cell] = row[column];
        if (end_ % kShortStretch == 0) {
            open_.shortStretches[cell / kShortStretch] =
                rangeOf(std::span(open_.values).subspan(cell + 1 - kShortStretch, kShortStretch));
        }
        if (end_ % kLongStretch == 0) {
            longStretches_[column].push_back(fineExtremes(column, end_ - kLongStretch, end_));
        }
    }
    if (end_ % kChunk == 0) {
        full_.push_back(std::make_shared<const Chunk>(std::exchange(open_, {})));
    }
    if (end_ - begin_ >= history_ + kChunk) {
        full_.pop_front();
        begin_ += kChunk;
        for (std::vector<Interval>& stretches : longStretches_) {
            stretches.erase(stretches.begin(), stretches.begin() + kChunk / kLongStretch);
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
                      .action = static_cast<StripAction>(countWithin(at(Series::StripAction), 2)),
                      .dictionary = countWithin(at(Series::Dictionary), kMaxCentres),
                      .delta = at(Series::Delta),
                      .gammaStar = at(Series::GammaStar),
                      .gammaG = at(Series::GammaG),
                      .gammaDelta = at(Series::GammaDelta)};
    for (std::size_t state = 0; state < states_; ++state) {
        record.state.push_back(value({Series::State, state}, step));
        record.reference.push_back(value({Series::Reference, state}, step));
    }
    return record;
}

Interval Trace::fineExtremes(std::size_t column, std::size_t first, std::size_t last) const {
    Interval found{INFINITY, -INFINITY};
    while (first < last) {
        const Chunk& chunk = chunkOf(first);
        const std::size_t cell = column * kChunk + first % kChunk;
        const bool whole = first % kShortStretch == 0 && first + kShortStretch <= last;
        found = hull(found, whole ? chunk.shortStretches[cell / kShortStretch]
                                  : Interval{chunk.values[cell], chunk.values[cell]});
        first += whole ? kShortStretch : 1;
    }
    return found;
}

Interval Trace::extremes(TraceColumn column, std::size_t first, std::size_t last) const {
    const std::size_t index = indexOf(column);
    const std::size_t firstWhole = std::min(last, (first + kLongStretch - 1) / kLongStretch * kLongStretch);
    const std::size_t endWhole = std::max(firstWhole, last / kLongStretch * kLongStretch);
    Interval found = hull(fineExtremes(index, first, firstWhole), fineExtremes(index, endWhole, last));
    for (std::size_t step = firstWhole; step < endWhole; step += kLongStretch) {
        found = hull(found, longStretches_[index][(step - begin_) / kLongStretch]);
    }
    return found;
}

void Trace::transfer(Archive& archive) {
    std::size_t states = states_;
    std::size_t first = begin_;
    archive.count(states, kMaxStates);
    archive.count(first, kMaxCounter);
    archive.require(states > 0 && first % kChunk == 0, "the shape of a trace");
    const std::size_t last = first + archive.listLength(end_ - begin_, kMaxHistory + kChunk);
    if (archive.loading()) {
        *this = Trace(states);
        begin_ = end_ = first;
    }
    std::vector<double> rows;
    for (; first < last; first += kChunk) {
        rows.resize(std::min(kChunk, last - first) * columns());
        for (std::size_t cell = 0; cell < rows.size() && !archive.loading(); ++cell) {
            rows[cell] = chunkOf(first).values[cell % columns() * kChunk + cell / columns()];
        }
        archive.rawNumbers(rows);
        for (std::size_t cell = 0; cell < rows.size() && archive.loading(); cell += columns()) {
            appendRow(std::span(rows).subspan(cell, columns()));
        }
    }
}

std::string traceHeader(std::size_t states) {
    std::string header = "t";
    for (const char* prefix : {",x", ",r"}) {
        for (std::size_t state = 1; state <= states; ++state) {
            header += prefix + std::to_string(state);
        }
    }
    return header + ",target,u,f_lower,f_upper,strip,dictionary,delta,gamma_star,gamma_g,gamma_delta\n";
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
                     record.gammaStar, record.gammaG, record.gammaDelta});
    return row + '\n';
}

void writeCsv(const Trace& trace, std::ostream& out, Progress& progress) {
    out << traceHeader(trace.states());
    for (std::size_t step = trace.begin(); step < trace.end() && out; ++step) {
        progress.report(static_cast<double>(step - trace.begin()) /
                        static_cast<double>(trace.end() - trace.begin()));
        out << traceRow(trace.record(step));
    }
}

} // namespace dl
