#include "widgets/plots/profile_plot.h"

#include "core/base/text.h"

namespace dl {

ProfilePlot::ProfilePlot(QString timeLabel, QString valueLabel, Interval values)
    : Plot("Profile"), timeLabel_(std::move(timeLabel)), valueLabel_(std::move(valueLabel)), values_(values) {
    setContextMenuPolicy(Qt::PreventContextMenu);
    setMouseTracking(true);
}

void ProfilePlot::present(Profile profile, std::vector<Interval> unreachable) {
    profile_ = std::move(profile);
    unreachable_ = std::move(unreachable);
    recompose();
}

void ProfilePlot::compose() {
    if (profile_.empty()) {
        return;
    }
    // The axes must not move under the hand.
    if (!dragged_) {
        timesShown_ = {0, 1.1 * profile_.back().time};
        valuesShown_ = hull(values_, rangeOf(profile_));
    }
    lane_ = addLane("Profile", timeLabel_, valueLabel_);
    fit(lane_.x, timesShown_);
    fit(lane_.y, valuesShown_);
    for (const Interval& part : unreachable_) {
        const auto edgeAt = [&](double share) {
            return Points{{part.lower, part.upper}, {valuesShown_.at(share), valuesShown_.at(share)}};
        };
        addBand(lane_, edgeAt(-1), edgeAt(2),
                {&part == &unreachable_.front() ? "the actuator cannot follow" : "", Hue::Red}, 0.18);
    }
    Points points;
    for (const ProfilePoint& point : profile_) {
        points.add(point.time, point.value);
    }
    addLine(lane_, points, {"target", Hue::Orange});
    addMarks(lane_, points, {{}, Hue::Orange}, QCPScatterStyle::ssDisc, profile_.size() > 60 ? 3 : 9);
}

std::optional<std::size_t> ProfilePlot::pointNear(QPointF pixel) const {
    constexpr double kReach = 12;
    const auto distanceOf = [&](const ProfilePoint& point) {
        return QLineF(pixel, {lane_.x->coordToPixel(point.time), lane_.y->coordToPixel(point.value)})
            .length();
    };
    const auto nearest = std::ranges::min_element(profile_, {}, distanceOf);
    return nearest != profile_.end() && distanceOf(*nearest) <= kReach
               ? std::optional<std::size_t>(nearest - profile_.begin())
               : std::nullopt;
}

ProfilePoint ProfilePlot::pointAt(QPointF pixel) const {
    const auto on = [](const QCPAxis& axis, double place) {
        const QCPRange shown = axis.range();
        const double unit = std::pow(10.0, std::floor(std::log10(shown.size() / 100)));
        return roundedValue(
                   unit * std::round(std::clamp(axis.pixelToCoord(place), shown.lower, shown.upper) / unit),
                   12) +
               0.0;
    };
    return {std::max(0.0, on(*lane_.x, pixel.x())), on(*lane_.y, pixel.y())};
}

void ProfilePlot::propose(const Profile& profile) {
    if (profile != profile_ && profile.size() > 1 &&
        std::ranges::adjacent_find(profile, std::greater_equal(), &ProfilePoint::time) == profile.end()) {
        emit edited(profile);
    }
}

void ProfilePlot::mousePressEvent(QMouseEvent* event) {
    const std::optional<std::size_t> point = pointNear(event->position());
    if (event->button() == Qt::LeftButton) {
        dragged_ = point;
    } else if (event->button() == Qt::RightButton && point && !dragged_) {
        Profile fewer = profile_;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(*point));
        propose(fewer);
    }
}

void ProfilePlot::mouseMoveEvent(QMouseEvent* event) {
    setCursor(dragged_ || pointNear(event->position()) ? Qt::SizeAllCursor : Qt::ArrowCursor);
    if (!dragged_ || *dragged_ >= profile_.size()) {
        return;
    }
    const std::size_t index = *dragged_;
    Profile moved = profile_;
    moved[index] = pointAt(event->position());
    // A point stops at its neighbours, and the first keeps its time.
    if (index == 0 || moved[index].time <= moved[index - 1].time ||
        (index + 1 < moved.size() && moved[index].time >= moved[index + 1].time)) {
        moved[index].time = profile_[index].time;
    }
    propose(moved);
}

void ProfilePlot::mouseReleaseEvent(QMouseEvent* /*event*/) {
    dragged_.reset();
    recompose();
}

void ProfilePlot::mouseDoubleClickEvent(QMouseEvent* event) {
    if (profile_.empty() || event->button() != Qt::LeftButton || pointNear(event->position())) {
        return;
    }
    const ProfilePoint added = pointAt(event->position());
    Profile more = profile_;
    more.insert(std::ranges::upper_bound(more, added.time, {}, &ProfilePoint::time), added);
    propose(more);
}

} // namespace dl
