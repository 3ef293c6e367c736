#include "widgets/plots/tickers.h"

namespace dl {
namespace {

double ticksThatFit(const QCPAxis& axis) {
    const bool upright = axis.orientation() == Qt::Vertical;
    const double room = upright ? axis.axisRect()->height() : axis.axisRect()->width();
    return std::clamp(room / (QFontMetricsF(axis.tickLabelFont()).height() * (upright ? 1.7 : 4.5)), 1.5,
                      10.0);
}

class RoomyLogTicker : public QCPAxisTickerLog {
public:
    explicit RoomyLogTicker(const QCPAxis* axis) : axis_(axis) {}

protected:
    QVector<double> createTickVector(double /*step*/, const QCPRange& range) override {
        if (!(range.lower > 0) || !std::isfinite(range.upper)) {
            return {};
        }
        const double perTick = std::log10(range.upper / range.lower) / ticksThatFit(*axis_);
        const int stride = qCeil(std::max(perTick, 1.0));
        QVector<double> ticks;
        for (int decade = stride * qFloor(std::log10(range.lower) / stride);
             decade <= std::log10(range.upper); decade += stride) {
            for (const double mantissa : perTick < 0.3    ? QVector<double>{1, 2, 5}
                                         : perTick < 0.47 ? QVector<double>{1, 3}
                                                          : QVector<double>{1}) {
                ticks << mantissa * std::pow(10.0, decade);
            }
        }
        return ticks;
    }

private:
    const QCPAxis* axis_;
};

/// Spaces ticks by the room that the axis has, so that a low lane is not crowded.
class RoomyTicker : public QCPAxisTicker {
public:
    explicit RoomyTicker(const QCPAxis* axis) : axis_(axis) {}

protected:
    double getTickStep(const QCPRange& range) override {
        const double wanted = range.size() / ticksThatFit(*axis_);
        // One tick gives no scale, so a low lane takes closer ones, as long as their labels do not touch.
        const double closest = range.size() * QFontMetricsF(axis_->tickLabelFont()).ascent() /
                               std::max(1, axis_->axisRect()->height());
        double magnitude = 1;
        getMantissa(wanted, &magnitude);
        double step = 10 * magnitude;
        for (const double mantissa : {5.0, 2.0, 1.0, 0.5, 0.2}) {
            const double finer = mantissa * magnitude;
            const bool tooFew = std::floor(range.upper / step) - std::ceil(range.lower / step) < 1;
            if (finer >= 0.75 * wanted || (tooFew && finer >= closest)) {
                step = finer;
            }
        }
        return step;
    }

private:
    const QCPAxis* axis_;
};

class TimeTicker : public RoomyTicker {
public:
    TimeTicker(const QCPAxis* axis, double period) : RoomyTicker(axis), period_(period) {}

    void generate(const QCPRange& range, const QLocale& locale, QChar format, int precision,
                  QVector<double>& ticks, QVector<double>* subTicks, QVector<QString>* labels) override {
        RoomyTicker::generate(range * period_, locale, format, precision, ticks, subTicks, labels);
        const qsizetype early = std::ranges::lower_bound(ticks, 0.0) - ticks.begin();
        ticks.remove(0, early);
        if (labels != nullptr) {
            labels->remove(0, early);
        }
        for (double& tick : ticks) {
            tick /= period_;
        }
    }

private:
    double period_;
};

} // namespace

QSharedPointer<QCPAxisTicker> linearTicker(const QCPAxis* axis) {
    return QSharedPointer<RoomyTicker>::create(axis);
}

QSharedPointer<QCPAxisTicker> logarithmicTicker(const QCPAxis* axis) {
    return QSharedPointer<RoomyLogTicker>::create(axis);
}

QSharedPointer<QCPAxisTicker> timeTicker(const QCPAxis* axis, double period) {
    return QSharedPointer<TimeTicker>::create(axis, period > 0 ? period : 1);
}

} // namespace dl
