#include "core/import/repair/covering_segments.h"

#include "core/base/state.h"

#include <queue>
#include <unordered_map>

namespace dl::importing {
namespace {

constexpr std::size_t kLongestPiece = 250;
constexpr std::size_t kShortestPiece = 10;
constexpr std::size_t kFewestPieces = 8;

/// Equal cells over the box that the states and the input span: some thousands, whatever the dimension.
class CoverageGrid {
public:
    explicit CoverageGrid(std::span<const Segment> segments) {
        const std::size_t axes = segments.front().states.size() + 1;
        bins_ = std::clamp(std::round(std::pow(4096, 1 / static_cast<double>(axes))), 3.0, 32.0);
        for (std::size_t axis = 0; axis < axes; ++axis) {
            Interval& range = ranges_.emplace_back(rangeOf(signal(segments.front(), axis)));
            for (const Segment& segment : segments) {
                const Interval own = rangeOf(signal(segment, axis));
                range = {std::min(range.lower, own.lower), std::max(range.upper, own.upper)};
            }
        }
    }

    std::size_t cellOf(const Segment& segment, std::size_t row) const {
        double cell = 0;
        for (std::size_t axis = 0; axis < ranges_.size(); ++axis) {
            const double share = (signal(segment, axis)[row] - ranges_[axis].lower) / ranges_[axis].width();
            cell = cell * bins_ + (std::isfinite(share) ? std::min(std::floor(share * bins_), bins_ - 1) : 0);
        }
        return static_cast<std::size_t>(cell);
    }

private:
    static const std::vector<double>& signal(const Segment& segment, std::size_t axis) {
        return axis == 0 ? segment.input : segment.states[axis - 1];
    }

    double bins_ = 0;
    std::vector<Interval> ranges_;
};

struct Piece {
    const Segment* segment = nullptr;
    std::size_t firstRow = 0;
    std::size_t samples = 0;
    std::vector<std::size_t> cells; ///< Each visited cell once.
    bool chosen = false;
};

std::vector<Piece> cutIntoPieces(std::span<const Segment> segments, std::size_t size, Progress& progress) {
    const CoverageGrid grid(segments);
    std::vector<Piece> pieces;
    for (const Segment& segment : segments) {
        for (std::size_t first = 0; first < segment.samples(); first += size) {
            progress.throwIfCancelled();
            Piece piece{&segment, first, std::min(size, segment.samples() - first)};
            for (std::size_t row = first; row < first + piece.samples; ++row) {
                piece.cells.push_back(grid.cellOf(segment, row));
            }
            std::ranges::sort(piece.cells);
            piece.cells.erase(std::unique(piece.cells.begin(), piece.cells.end()), piece.cells.end());
            pieces.push_back(std::move(piece));
        }
    }
    return pieces;
}

// A cell is worth less with each piece that visits it, so a piece's worth only falls. An old figure is thus
// an upper bound, and only the top of the queue needs a new one.
void choosePieces(std::vector<Piece>& pieces, std::size_t budget, Progress& progress) {
    std::unordered_map<std::size_t, double> visits;
    std::priority_queue<std::pair<double, std::size_t>> queue;
    for (std::size_t index = 0; index < pieces.size(); ++index) {
        queue.emplace(pieces[index].cells.size(), index);
    }
    while (budget > 0 && !queue.empty()) {
        progress.throwIfCancelled();
        const std::size_t index = queue.top().second;
        queue.pop();
        Piece& piece = pieces[index];
        double worth = 0;
        for (const std::size_t cell : piece.cells) {
            const double crowd = 1 + visits[cell];
            worth += 1 / (crowd * crowd);
        }
        if (!queue.empty() && worth < queue.top().first) {
            queue.emplace(worth, index);
            continue;
        }
        piece.chosen = true;
        piece.samples = std::min(piece.samples, budget);
        budget -= piece.samples;
        for (const std::size_t cell : piece.cells) {
            ++visits[cell];
        }
    }
}

} // namespace

std::vector<Segment> coveringSegments(std::span<const Segment> segments, std::size_t maxSamples,
                                      Progress& progress) {
    const std::size_t size = std::clamp(maxSamples / kFewestPieces, kShortestPiece, kLongestPiece);
    std::vector<Piece> pieces = cutIntoPieces(segments, size, progress);
    choosePieces(pieces, maxSamples, progress);
    std::erase_if(pieces, [](const Piece& piece) { return !piece.chosen; });

    std::vector<Segment> chosen;
    for (auto piece = pieces.begin(); piece != pieces.end();) {
        const Piece& first = *piece;
        std::size_t lastRow = first.firstRow;
        for (; piece != pieces.end() && piece->segment == first.segment && piece->firstRow == lastRow;
             ++piece) {
            lastRow += piece->samples;
        }
        chosen.push_back(first.segment->slice(first.firstRow, lastRow + 1));
    }
    return chosen;
}

} // namespace dl::importing
